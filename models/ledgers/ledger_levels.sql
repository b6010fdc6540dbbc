-- Days without a published level are kept too: a disrupted day explains the next level, and the day after the last
-- carries the opening composition.
select
    series.index_id,
    series.return_type,
    series.currency,
    levels.date,
    levels.previous_date,
    periods.date as period_date,
    levels.is_due and levels.date <= series.last_date as is_due,
    if(levels.is_due and levels.date <= series.last_date, levels.level, null) as level,
    if(levels.date <= series.last_date, levels.market_value, null) as market_value,
    levels.opening_divisor,
    if(levels.date <= series.last_date, levels.divisor, coalesce(levels.cum_divisor, levels.divisor)) as divisor,
    levels.level_adjustment,
    coalesce(fees.fee_rate, 0) as fee_rate,
    if(levels.date <= series.last_date, fixings.value, null) as fixed_value,
    levels.cum_divisor
from {{ ref('levels') }} as levels
inner join {{ ref('published_series') }} as series on levels.series_no = series.series_no
inner join {{ ref('calculation_days') }} as periods on levels.period_day_no = periods.day_no
left join {{ ref('daily_fees') }} as fees on series.index_id = fees.index_id and levels.date = fees.date
left join (
    select series_no, date, any_value(value_before) as value
    from {{ ref('step_results') }}
    where kind = 'fixing'
    group by all
) as fixings on levels.series_no = fixings.series_no and levels.date = fixings.date
where levels.date between series.start_date and series.to_date
