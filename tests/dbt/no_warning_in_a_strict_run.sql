select findings.*
from {{ ref('index_findings') }} as findings
where
    (select bool_or(is_strict) from {{ ref('verdicts') }})
    and (findings.severity = 'warning' or findings.rule = 'strict')
    and coalesce(findings.index_id in (select index_id from {{ ref('verdicts') }}), true)
