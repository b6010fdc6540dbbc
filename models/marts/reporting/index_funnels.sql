-- How a selection narrowed its candidates. A stage that dropped nobody has no row, and `selected` comes last.
with stages as (
    select
        index_id,
        selection_date,
        effective_date,
        kind,
        stage,
        count(*) as candidates,
        case stage
            when 'universe' then -1
            when 'screens' then 0
            when 'themes' then 1000
            when 'selected' then 1001
            else try_cast(replace(stage, 'step ', '') as integer)
        end as position
    from {{ ref('index_selections') }}
    group by index_id, selection_date, effective_date, kind, stage
),

counted as (
    select
        *,
        row_number() over (partition by index_id, selection_date order by position) as stage_no,
        sum(candidates) over (partition by index_id, selection_date order by position desc) as entered,
        case when stage = 'selected' then 0 else candidates end as dropped
    from stages
)

select
    index_id,
    selection_date,
    effective_date,
    kind,
    cast(stage_no as integer) as stage_no,
    stage,
    cast(entered as integer) as entered,
    cast(dropped as integer) as dropped,
    cast(entered - dropped as integer) as remaining
from counted
