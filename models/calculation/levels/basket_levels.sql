{{ config(materialized='work_view') }}

-- The unrounded level of each series' basket. Without an overlay or other parts, the basket is the index.
with amounts as (
    select
        *,
        lead(date - 1, 1, date '9999-12-31') over (partition by index_id order by date) as valid_to
    from {{ source('input', 'level_adjustments') }}
)

select
    series.series_no,
    series.index_id,
    days.date,
    days.day_no,
    days.previous_date,
    market_values.period_day_no,
    market_values.market_value,
    divisors.opening_divisor,
    divisors.cum_divisor,
    divisors.divisor,
    coalesce(amounts.amount, 0) as level_adjustment,
    market_values.market_value / if(divisors.day_no is null, 1, divisors.divisor) - level_adjustment as basket_level
from {{ ref('market_values') }} as market_values
inner join {{ source('definition', 'series') }} as series on market_values.series_no = series.series_no
inner join {{ ref('windows') }} as windows on series.index_id = windows.index_id
inner join {{ ref('calculation_days') }} as days on market_values.day_no = days.day_no
left join {{ ref('divisors') }} as divisors
    on market_values.series_no = divisors.series_no and market_values.day_no = divisors.day_no
left join amounts
    on
        series.index_id = amounts.index_id
        and days.date > windows.first_date
        and days.date between amounts.date and amounts.valid_to
