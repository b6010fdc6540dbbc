-- Every date of every exchange and place. A user's holiday entry wins over the library's.
with dates as (
    select cast(unnest(generate_series(calendar_from, calendar_until, interval 1 day)) as date) as date
    from {{ source('definition', 'load') }}
),

statuses as (
    select
        calendars.calendar,
        dates.date,
        coalesce(holidays.status, exceptions.status, if(isodow(dates.date) <= 5, 'open', 'closed')) as status
    from {{ source('calendar', 'coverage') }} as calendars
    cross join dates
    left join {{ source('calendar', 'exceptions') }} as exceptions
        on calendars.calendar = exceptions.calendar and dates.date = exceptions.date
    left join {{ source('input', 'holidays') }} as holidays
        on calendars.calendar = holidays.calendar and dates.date = holidays.date
),

-- A security that moves to another exchange has a calendar of its own.
with_moves as (
    select * from statuses
    union all
    select 'of ' || listings.security_id, statuses.date, statuses.status
    from (
        select * from {{ ref('stg_listings') }}
        qualify count(distinct coalesce(exchange, '')) over (partition by security_id) > 1
    ) as listings
    inner join statuses
        on
            coalesce(listings.exchange, 'WEEKDAYS') = statuses.calendar
            and statuses.date between listings.valid_from and listings.valid_to
)

select
    calendar,
    date,
    status != 'closed' as is_session,
    status = 'open' as is_full_session,
    max(date) filter (where status != 'closed') over (partition by calendar order by date) as last_session
from with_moves
