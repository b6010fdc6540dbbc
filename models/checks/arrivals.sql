{{ config(materialized='work_table') }}

-- How far each index may go. Unless the run names its last day, that is the last one whose prices have arrived: a
-- member has a close, or none had a session and the rest of the day's data is there. It also waits for its underlyings.
with waiting as (
    select windows.*, indices.start_date
    from {{ ref('windows') }} as windows
    inner join {{ source('definition', 'indices') }} as indices on windows.index_id = indices.index_id
    where (select waits_for_prices from {{ source('definition', 'load') }})
),

periods as not materialized (
    select steps.*, holdings.security_id, waiting.last_date
    from {{ ref('steps') }} as steps
    inner join waiting on steps.index_id = waiting.index_id
    inner join {{ ref('holdings') }} as holdings
        on steps.series_no = holdings.series_no and steps.step_no = holdings.step_no
    where steps.is_lead and holdings.is_held and holdings.frozen_price is null and steps.date < waiting.last_date
),

up_to_date as (
    select periods.index_id
    from periods
    semi join (select * from {{ ref('quotes') }} where date = close_date and date in (select last_date from waiting))
        as quotes
        on
            periods.market_id = quotes.market_id and periods.security_id = quotes.security_id
            and periods.last_date = quotes.date
    where periods.end_date >= periods.last_date
),

behind as materialized (select * from waiting anti join up_to_date using (index_id)),

-- Mostly no index is behind, and then no quote is hashed.
last_quotes as (
    select * from {{ ref('quotes') }}
    where date in (
        select least(steps.end_date, behind.last_date) from {{ ref('steps') }} as steps
        inner join behind on steps.index_id = behind.index_id
    )
),

signs as (
    select periods.index_id, quotes.close_date as date
    from (select * from periods semi join behind using (index_id)) as periods
    inner join last_quotes as quotes
        on
            periods.market_id = quotes.market_id and periods.security_id = quotes.security_id
            and least(periods.end_date, periods.last_date) = quotes.date
    where quotes.close_date > periods.date
    union all
    select index_id, greatest(start_date, published_until) from behind
    {% for table in ['disruptions', 'overrides'] %}
        union all
        select index_id, date from {{ source('input', table) }}
    {% endfor %}
),

priced as materialized (
    select behind.index_id, behind.calendar_id, behind.last_date, max(signs.date) as date
    from behind
    inner join signs on behind.index_id = signs.index_id and behind.last_date >= signs.date
    group by all
),

own_gaps as materialized (
    select priced.index_id, min(days.date) as date
    from priced
    inner join {{ ref('calculation_days') }} as days
        on
            priced.calendar_id = days.calendar_id and priced.date < days.date
            and priced.last_date >= days.date
    inner join {{ source('definition', 'series') }} as series on priced.index_id = series.index_id
    -- Without members there is nothing to wait for, and the error must show.
    semi join (select distinct index_id, first_date, end_date from periods semi join behind using (index_id)) as held
        on priced.index_id = held.index_id and days.date between held.first_date and held.end_date
    where
        (priced.index_id, days.date) in (select (index_id, date) from {{ ref('member_absences') }})
        -- All prices count, also those that a backtest leaves out as beyond its indices' reach.
        or days.date not in (
            select date from {{ source('input', 'prices') }} where date > (select min(date) from priced)
        )
        or (series.market_id, days.date) in (select (market_id, date) from {{ ref('quotes') }} where fx_date < date)
    group by all
),

gaps as materialized (
    select index_id, min(date) as date
    from (
        select * from own_gaps
        union all
        select waiting.index_id, days.following_date
        from own_gaps
        inner join {{ source('definition', 'dependencies') }} as dependencies
            on own_gaps.index_id = dependencies.underlying_id
        inner join waiting on dependencies.index_id = waiting.index_id
        inner join {{ ref('calendar_days') }} as days
            on
                waiting.calendar_id = days.calendar_id
                and greatest(own_gaps.date, waiting.start_date + 1, waiting.published_until + 1) = days.date
        where days.following_date <= waiting.last_date
    )
    group by index_id
),

-- With later prices in the run, an action that waits for its close is not expected at the next open.
unready as (
    select distinct gaps.index_id
    from gaps
    inner join periods on gaps.index_id = periods.index_id and gaps.date between periods.first_date and periods.end_date
    inner join {{ ref('stg_actions') }} as actions on periods.security_id = actions.security_id
    where actions.ex_date <= gaps.date and coalesce(actions.priced_on > gaps.date, true)
)

select
    windows.index_id,
    windows.calendar_id,
    windows.resume_date,
    windows.published_until,
    coalesce(days.previous_date, windows.last_date) as last_date,
    gaps.date as awaited_date,
    windows.reaches_end and gaps.date is null as has_ended,
    if(has_ended, null, coalesce(gaps.date, windows.next_date)) as next_date,
    unready.index_id is not null as lacks_opening
from {{ ref('windows') }} as windows
left join gaps on windows.index_id = gaps.index_id
left join unready on windows.index_id = unready.index_id
left join {{ ref('calculation_days') }} as days on windows.calendar_id = days.calendar_id and gaps.date = days.date
