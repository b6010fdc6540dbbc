-- The suspect FX rates at which an overlay converts its underlyings or marks its hedges.
with conversions as (
    select index_id, date, part.currency as from_currency, currency as to_currency
    from (select index_id, date, currency, unnest(parts) as part from {{ ref('overlay_levels') }})
    union
    select index_id, unnest([date, hedge.sold_on]), hedge.currency, currency
    from (select index_id, date, currency, unnest(hedges) as hedge from {{ ref('overlay_levels') }})
)

select
    conversions.index_id,
    conversions.date,
    cast(null as varchar) as security_id,
    rates.severity,
    rates.rule,
    rates.message,
    rates.date as figure_date
from conversions
inner join {{ ref('fx_incidents') }} as rates
    on
        conversions.from_currency = rates.from_currency and conversions.to_currency = rates.to_currency
        and conversions.date >= rates.date
inner join {{ source('definition', 'indices') }} as indices on conversions.index_id = indices.index_id
inner join {{ ref('calculation_days') }} as days
    on indices.calendar_id = days.calendar_id and conversions.date = days.date
where
    rates.fx_source = 'close' and rates.date > days.previous_date
    and if(
        rates.severity = 'notice', indices.has_controls and rates.date = days.date, rates.size > indices.max_fx_move
    )
    and conversions.date <= rates.last_date
