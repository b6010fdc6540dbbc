-- A volatility target: each day the index holds the basket at an earlier day's exposure, and cash for the rest.
-- noqa: disable=PRS
with recursive earlier as (
    select
        series.series_no,
        series.index_id,
        days.date,
        days.day_no,
        days.previous_date,
        published.basket_level,
        -- Format 1 has the level that is carried only with the next day.
        coalesce(
            published.level, lead(published.previous_level) over (partition by series.series_no order by days.date)
        ) as level,
        windows.resume_date
    from {{ published(source('ledger', 'exposures')) }} as published
    inner join {{ source('definition', 'series') }} as series on {{ same_series('published', 'series') }}
    inner join {{ ref('windows') }} as windows on series.index_id = windows.index_id
    inner join {{ ref('calculation_days') }} as days
        on windows.calendar_id = days.calendar_id and published.date = days.date
    qualify days.date <= windows.resume_date
),

baskets as (
    select
        baskets.series_no,
        baskets.date,
        baskets.day_no,
        baskets.previous_date,
        baskets.basket_level,
        overlay.*,
        baskets.basket_level / lag(baskets.basket_level) over by_day - 1 as daily_return,
        baskets.basket_level / lag(baskets.basket_level, overlay.return_days) over by_day - 1 as period_return
    from (
        select series_no, index_id, date, day_no, previous_date, basket_level from {{ ref('basket_levels') }}
        union all
        select series_no, index_id, date, day_no, previous_date, basket_level from earlier
    ) as baskets
    inner join {{ source('definition', 'volatility_targets') }} as overlay on baskets.index_id = overlay.index_id
    window by_day as (partition by baskets.series_no order by baskets.day_no)
),

exposures as (
    select
        *,
        list_filter(
            list(period_return) over (partition by series_no order by day_no rows window_size - 1 preceding),
            lambda value: isfinite(value)
        ) as period_returns,
        if(len(period_returns) = window_size, sqrt(periods_per_year * list_var_samp(period_returns)), null)
            as volatility,
        case when volatility * max_exposure <= target then max_exposure else target / volatility end as exposure
    from baskets
),

days as materialized (
    select
        exposures.* exclude (period_returns),
        indices.start_date,
        indices.base_level,
        if(indices.carries_published, indices.level_places, null) as carry_places,
        lag(exposures.exposure, exposures.exposure_lag)
            over (partition by exposures.series_no order by exposures.day_no)
            as applied_exposure,
        cash_rates.rate_id,
        rates.rate as cash_rate,
        rates.date as cash_rate_date,
        (exposures.date - exposures.previous_date) / exposures.days_per_year as year_fraction
    from exposures
    inner join {{ source('definition', 'indices') }} as indices on exposures.index_id = indices.index_id
    asof left join {{ source('definition', 'cash_rates') }} as cash_rates
        on exposures.index_id = cash_rates.index_id and exposures.previous_date >= cash_rates.valid_from
    asof left join {{ source('input', 'rates') }} as rates
        on cash_rates.rate_id = rates.rate_id and exposures.previous_date >= rates.date
),

levels as (
    (
        select series_no, day_no, base_level as level
        from days
        where date = start_date and series_no not in (select series_no from earlier)
        union all
        select series_no, day_no, level from earlier
        where date = resume_date
    )

    union all

    select
        days.series_no,
        days.day_no,
        {{ round_half_up('levels.level', 'days.carry_places') }} * {{ overlay_growth(
            exposure='days.applied_exposure',
            basket_return='days.daily_return',
            cash_rate='days.cash_rate',
            fee='days.fee',
            year_fraction='days.year_fraction'
        ) }}
    from levels
    inner join days on levels.series_no = days.series_no and levels.day_no + 1 = days.day_no
)

select
    days.series_no,
    days.index_id,
    days.date,
    days.day_no,
    days.previous_date,
    days.basket_level,
    days.volatility,
    days.exposure,
    days.applied_exposure,
    days.rate_id,
    days.cash_rate,
    days.cash_rate_date,
    days.fee,
    days.year_fraction,
    levels.level
from days
left join levels on days.series_no = levels.series_no and days.day_no = levels.day_no
