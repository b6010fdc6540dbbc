select findings.*
from {{ ref('index_findings') }} as findings
cross join {{ source('definition', 'load') }} as this_load
where
    {{ is_strict('this_load') }}
    and findings.accepted_at is null
    and (findings.severity = 'warning' or findings.rule = 'strict')
    and coalesce(findings.index_id in (select index_id from {{ source('definition', 'indices') }}), true)
