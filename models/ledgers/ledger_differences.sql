select
    {{ last_run_id() }} + 1 as run_id,
    differences.*
from {{ ref('level_differences') }} as differences
inner join {{ ref('verdicts') }} as verdicts on differences.index_id = verdicts.index_id
where verdicts.alters_levels
