-- The incidents that touch a member, on the day they begin or the day it joins; shares that round to nothing; and
-- joiners that a phased rebalance leaves behind.
with periods as (
    select
        steps.*,
        indices.stale_after_days,
        holdings.security_id,
        holdings.shares_before is null as is_new
    from {{ ref('holdings') }} as holdings
    inner join {{ ref('steps') }} as steps on holdings.series_no = steps.series_no and holdings.step_no = steps.step_no
    inner join {{ source('definition', 'indices') }} as indices on steps.index_id = indices.index_id
    where holdings.is_held and holdings.frozen_price is null
)

select
    periods.index_id,
    greatest(incidents.date, if(incidents.date > periods.date, null, periods.first_date)) as date,
    if(incidents.rule = 'stale_fx', null, incidents.security_id) as security_id,
    incidents.severity,
    incidents.rule,
    incidents.message
from periods
inner join {{ ref('incidents') }} as incidents on periods.security_id = incidents.security_id
where
    (
        (incidents.date > periods.date and incidents.date <= periods.end_date)
        or (periods.is_new and incidents.date <= periods.date and incidents.last_date >= periods.first_date)
    )
    and coalesce(incidents.index_id = periods.index_id, true)
    and coalesce(incidents.market_id = periods.market_id, true)
    and coalesce(incidents.treatment_id = periods.treatment_id, true)
    and coalesce(incidents.stale_after_days = periods.stale_after_days, true)

union all
select
    steps.index_id,
    days.date,
    holdings.security_id,
    'warning' as severity,
    'zero_shares' as rule,
    'the shares of ' || holdings.security_id || ' round to zero, so it no longer counts in the level' as message
from {{ ref('holdings') }} as holdings
inner join {{ ref('steps') }} as steps on holdings.series_no = steps.series_no and holdings.step_no = steps.step_no
inner join {{ ref('calculation_days') }} as days
    on days.day_no = holdings.change_days[list_position(holdings.share_path, 0) - 1]
where holdings.share_path[-1] = 0 and holdings.share_path[1] > 0

union all
select
    steps.index_id,
    {{ step_day('steps') }},
    holdings.security_id,
    'warning',
    'joins_during_phase',
    holdings.security_id || ' joins during a phased rebalance, and keeps its shares while the others go on to their '
    || 'targets. Check its weight when the phase has ended'
from {{ ref('holdings') }} as holdings
inner join {{ ref('steps') }} as steps on holdings.series_no = steps.series_no and holdings.step_no = steps.step_no
semi join (select * from {{ ref('holdings') }} where last_weight is not null) as moving
    on holdings.series_no = moving.series_no and holdings.step_no = moving.step_no
where holdings.is_held and holdings.last_weight is null and holdings.cause in ('add', 'replace', 'successor')
