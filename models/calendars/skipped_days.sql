-- Disrupted days that get no level, each with the next day that has one. An index also skips those of its underlyings.
with disrupted as (
    select
        indices.index_id,
        indices.max_disrupted_days,
        days.date,
        -- Constant along a run of consecutive calculation days.
        days.day_no - row_number() over (partition by indices.index_id order by days.date) as spell
    from {{ source('input', 'disruptions') }} as disruptions
    inner join {{ source('definition', 'indices') }} as indices on disruptions.index_id = indices.index_id
    inner join {{ ref('calendar_days') }} as days
        on indices.calendar_id = days.calendar_id and disruptions.date = days.date
    where days.is_open and days.date > indices.start_date
),

own as (
    select *
    from disrupted
    qualify coalesce(row_number() over (partition by index_id, spell order by date) <= max_disrupted_days, true)
),

with_inherited as (
    select index_id, date from own
    union
    select dependencies.index_id, own.date
    from own
    inner join {{ source('definition', 'dependencies') }} as dependencies on own.index_id = dependencies.underlying_id
),

skipped as (
    select
        with_inherited.*,
        days.next_date,
        days.day_no - row_number() over (partition by indices.index_id order by days.date) as spell
    from with_inherited
    inner join {{ source('definition', 'indices') }} as indices on with_inherited.index_id = indices.index_id
    inner join {{ ref('calendar_days') }} as days
        on indices.calendar_id = days.calendar_id and with_inherited.date = days.date
    where days.is_open and days.date > indices.start_date
)

select
    index_id,
    date,
    max(next_date) over (partition by index_id, spell) as resumes_on
from skipped
