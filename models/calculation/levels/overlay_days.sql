-- Each day of each series that has an overlay or follows other indices, with all that does not depend on their levels.
-- The days up to the one that a run goes on from have their published row.
with stored as (
    select
        series.series_no,
        published.date,
        {
            'basket_level': published.basket_level,
            -- Format 1 has the level that is carried only with the next day.
            'level': coalesce(
                published.level,
                lead(published.previous_level) over (partition by series.series_no order by published.date)
            ),
            'previous_level': published.previous_level,
            'parts': published.parts,
            'hedge_return': published.hedge_return
        } as stored,
        published.hedges
    from {{ published(source('ledger', 'exposures')) }} as published
    inner join {{ source('definition', 'series') }} as series on {{ same_series('published', 'series') }}
),

months as (
    select
        calendar_id,
        date_trunc('month', date) as month,
        min(previous_date) as previous_end,
        max(date) as month_end
    from {{ ref('calculation_days') }}
    group by all
),

days as (
    select
        series.series_no,
        series.currency,
        overlays.*,
        indices.has_basket,
        indices.base_level,
        indices.start_date,
        starts.day_no as start_day_no,
        markets.fx_places,
        if(indices.carries_published, indices.level_places, null) as carry_places,
        days.date,
        days.day_no,
        days.previous_date,
        days.date = windows.from_date as is_first,
        windows.resume_date,
        coalesce(days.date <= windows.resume_date, false) as is_resumed,
        (days.date - days.previous_date) / overlays.days_per_year as year_fraction,
        -- The days that later ones go on from: all, or under a hedge each month's last.
        overlays.forwards is null or days.date in (months.month_end, indices.start_date) as is_reset,
        greatest(months.previous_end, indices.start_date) as reset_date,
        (months.month_end - days.date) / (months.month_end - months.previous_end) as month_left,
        (months.month_end - reset_date) / (months.month_end - months.previous_end) as month_left_at_reset
    from {{ source('definition', 'overlays') }} as overlays
    inner join {{ source('definition', 'indices') }} as indices on overlays.index_id = indices.index_id
    inner join {{ source('definition', 'series') }} as series on overlays.index_id = series.index_id
    inner join {{ source('definition', 'markets') }} as markets on series.market_id = markets.market_id
    inner join {{ ref('windows') }} as windows on overlays.index_id = windows.index_id
    inner join {{ ref('calendar_days') }} as starts
        on indices.calendar_id = starts.calendar_id and indices.start_date = starts.date
    inner join {{ ref('calculation_days') }} as days
        on windows.calendar_id = days.calendar_id and days.date between windows.first_date and windows.next_date
    inner join months on days.calendar_id = months.calendar_id and date_trunc('month', days.date) = months.month
)

select
    days.* exclude (resume_date) replace (days.points * days.year_fraction as points),
    pow(1 - days.geometric_rate, days.year_fraction) as decay,
    if(days.is_resumed, stored.stored, null) as stored,
    -- The forwards of a month that is partly published stay as they were sold.
    if(resumed.date is null, null, coalesce(resumed.hedges, [])) as sold_hedges,
    if(
        days.is_resumed,
        list_filter(stored.stored.parts, lambda part: part.underlying_id is null)[1].level,
        baskets.basket_level
    ) as own_level,
    events.index_id is not null as is_rebalance,
    cash_rates.rate_id,
    rates.rate + 100 * cash_rates.spread as cash_rate,
    rates.date as cash_rate_date
from days
left join stored on days.series_no = stored.series_no and days.date = stored.date
left join stored as resumed
    on
        days.series_no = resumed.series_no
        and if(days.forwards is not null and days.reset_date < days.resume_date, days.resume_date, null) = resumed.date
left join {{ ref('basket_levels') }} as baskets on days.series_no = baskets.series_no and days.day_no = baskets.day_no
left join (select distinct index_id, effective_date from {{ ref('rebalances') }} where kind = 'rebalance') as events
    on days.index_id = events.index_id and days.date = events.effective_date
asof left join {{ source('definition', 'cash_rates') }} as cash_rates
    on days.index_id = cash_rates.index_id and days.previous_date >= cash_rates.valid_from
asof left join {{ source('input', 'rates') }} as rates
    on cash_rates.rate_id = rates.rate_id and days.previous_date >= rates.date
