-- A volatility target has a fresh cash rate, and an exposure within its bounds.
with overlay_days as (
    select
        days.*,
        overlay.max_exposure,
        overlay.target,
        indices.stale_after_days,
        days.date > indices.start_date as needs_rate,
        days.previous_date - days.cash_rate_date as rate_age
    from {{ ref('overlay_levels') }} as days
    inner join {{ source('definition', 'volatility_targets') }} as overlay on days.index_id = overlay.index_id
    inner join {{ source('definition', 'indices') }} as indices on days.index_id = indices.index_id
)

select
    index_id,
    date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'missing_rate' as rule,
    'no ' || coalesce(rate_id || ' rate', 'entry of cash_rates') || ' on or before ' || previous_date as message
from overlay_days
where needs_rate and cash_rate is null

union all
select
    index_id,
    min(date) as date,
    cast(null as varchar) as security_id,
    'warning' as severity,
    'stale_rate' as rule,
    rate_id || ' has had no fix since ' || cash_rate_date || ', which is carried' as message
from overlay_days
where needs_rate and rate_age > stale_after_days
group by index_id, rate_id, cash_rate_date

union all
select
    index_id,
    date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'exposure' as rule,
    'the exposure of ' || {{ as_percent('exposure') }} || ' passes its maximum or the volatility target' as message
from overlay_days
where exposure not between 0 and max_exposure or exposure * volatility > target + 1e-9
