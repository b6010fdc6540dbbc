-- Overrides are typed by hand: those that are far from the market, and those that have nothing to act on.
with prices as (
    select
        overrides.*,
        closes.close as expected,
        exists(
            select 1 from {{ ref('reachable') }} as reachable
            where overrides.index_id = reachable.index_id and overrides.security_id = reachable.security_id
        ) as is_used
    from {{ ref('price_overrides') }} as overrides
    asof left join (
        select * from {{ ref('stg_prices') }}
        where security_id in (select security_id from {{ ref('price_overrides') }})
    ) as closes
        on overrides.security_id = closes.security_id and overrides.date > closes.date
),

overrides as (
    select * from prices
    union all by name
    select overrides.*, levels.unrounded_level as expected, true as is_used
    from {{ source('input', 'overrides') }} as overrides
    inner join {{ source('definition', 'series') }} as series on overrides.index_id = series.index_id and series.is_lead
    left join {{ ref('levels') }} as levels on series.series_no = levels.series_no and overrides.date = levels.date
    where overrides.security_id is null
),

judged as (
    select
        overrides.*,
        case
            when not days.is_open then 'this is no calculation day'
            when not overrides.is_used then 'the index does not hold it'
        end as idleness,
        overrides.value / overrides.expected not between 1 / indices.max_move and indices.max_move as is_far
    from overrides
    inner join {{ source('definition', 'indices') }} as indices on overrides.index_id = indices.index_id
    inner join {{ ref('calendar_days') }} as days
        on indices.calendar_id = days.calendar_id and overrides.date = days.date
)

select
    index_id,
    date,
    security_id,
    if(idleness is null, 'control', 'warning') as severity,
    if(idleness is null, 'max_move', 'override') as rule,
    'the override of ' || coalesce(security_id, 'the level') || coalesce(
        ' has no effect: ' || idleness,
        format(' is {:.6g}, where {} {:.6g}', value, if(security_id is null, 'prices give', 'it closed at'), expected)
    ) as message
from judged
where idleness is not null or is_far
