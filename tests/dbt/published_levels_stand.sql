-- Every level is still what was first published, unless a restatement with a reason replaced it.
{% set from_date = audit_from() %}

with audited as ({{ audited_indices() }}),

history as (
    select * from {{ ref('index_level_history') }}
    semi join audited using (index_id)
    where date >= {{ from_date }}
),

levels as (
    select * from {{ ref('index_levels') }}
    semi join audited using (index_id)
    where date >= {{ from_date }}
),

reasons as (select index_id, run_id from {{ ref('index_runs') }} where restatement_reason is not null)

select index_id, date, concat(return_type, ' ', currency, ' was ', history.level, ' and is ', levels.level) as message
from history
left join levels using (index_id, return_type, currency, date)
where
    history.level is distinct from levels.level
    and not exists (
        select 1 from reasons
        where history.index_id = reasons.index_id and history.superseded_in <= reasons.run_id
    )

union all
{{ stopped_by(['restatement']) }}
