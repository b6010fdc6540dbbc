-- The days on which a hedge reads the currencies of a series, its own or one below it.
with asked as (
    select distinct index_id, reset_date as date from {{ ref('overlay_days') }}
    where forwards is not null and not is_resumed
),

concerned as (
    select index_id, date from asked
    union
    select dependencies.underlying_id, asked.date
    from asked
    inner join {{ source('definition', 'dependencies') }} as dependencies on asked.index_id = dependencies.index_id
)

select series.series_no, concerned.date, days.day_no
from concerned
inner join {{ source('definition', 'indices') }} as indices on concerned.index_id = indices.index_id
inner join {{ source('definition', 'series') }} as series on concerned.index_id = series.index_id
inner join {{ ref('calendar_days') }} as days on indices.calendar_id = days.calendar_id and concerned.date = days.date
