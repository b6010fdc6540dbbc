-- Every date of each index calendar. Calculation days are numbered; a closed day has the number of the one before it.
-- Each calendar has a range of numbers to itself, so a number alone finds its day.
with calendars as (
    select
        *,
        unnest(open_calendars) as calendar
    from {{ source('definition', 'calendars') }}
),

openings as (
    select
        calendars.calendar_id,
        days.date,
        bool_and(
            list_contains(calendars.open_on, days.date)
            or (
                if(calendars.closes_on_half_days, days.is_full_session, days.is_session)
                and not list_has_any(calendars.closed_on, [strftime(days.date, '%m-%d'), cast(days.date as varchar)])
            )
        ) as is_open
    from calendars
    inner join {{ ref('exchange_days') }} as days
        on calendars.calendar = days.calendar and days.date between calendars.valid_from and calendars.valid_to
    group by all
)

select
    calendar_id,
    date,
    is_open,
    cast(200000 * dense_rank() over (order by calendar_id) + count(*) filter (where is_open) over by_date as integer)
        as day_no,
    max(if(is_open, date, null)) over earlier as previous_date,
    min(if(is_open, date, null)) over later as next_date,
    min(if(is_open, date, null)) over (partition by calendar_id order by date desc) as following_date
from openings
window
    by_date as (partition by calendar_id order by date),
    earlier as (partition by calendar_id order by date rows between unbounded preceding and 1 preceding),
    later as (partition by calendar_id order by date desc rows between unbounded preceding and 1 preceding)
order by calendar_id, date
