-- Data that is suspect or absent, whatever the indices hold.
with calendars_used as (
    select
        windows.index_id,
        greatest(windows.first_date, calendars.valid_from) as first_date,
        least(windows.last_date, calendars.valid_to) as last_date,
        unnest(calendars.open_calendars) as calendar
    from {{ ref('windows') }} as windows
    inner join {{ source('definition', 'calendars') }} as calendars on windows.calendar_id = calendars.calendar_id
),

rows_for as (
    {% for table in ['members', 'instructions', 'disruptions', 'level_adjustments', 'overrides'] %}
        select distinct '{{ table }}' as input_table, index_id
        from {{ source('input', table) }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    cast(null as varchar) as index_id,
    date,
    security_id,
    'warning' as severity,
    rule,
    security_id || ': ' || message as message
from {{ ref('data_anomalies') }}

union all
select
    calendars_used.index_id,
    cast(null as date) as date,
    cast(null as varchar) as security_id,
    'warning' as severity,
    'unknown_holidays' as rule,
    'the holidays of ' || coverage.calendar || ' are known only '
    || coalesce('from ' || coverage.known_from || ' to ' || coverage.known_until, 'for other years')
    || '; give the others in the holidays table' as message
from calendars_used
inner join {{ source('calendar', 'coverage') }} as coverage on calendars_used.calendar = coverage.calendar
where
    not coalesce(
        coverage.known_from <= calendars_used.first_date and coverage.known_until >= calendars_used.last_date, false
    )

union all
select
    windows.index_id,
    cast(null as date) as date,
    cast(null as varchar) as security_id,
    'warning' as severity,
    'unknown_holidays' as rule,
    unnest(calendars.doubts) as message
from {{ ref('windows') }} as windows
inner join {{ source('definition', 'calendars') }} as calendars on windows.calendar_id = calendars.calendar_id

union all
select
    cast(null as varchar) as index_id,
    cast(null as date) as date,
    cast(null as varchar) as security_id,
    'warning' as severity,
    'unknown_holidays' as rule,
    'no holidays are known for the exchange ' || calendar || ', so it trades from Monday to Friday' as message
from {{ source('calendar', 'coverage') }}
where known_from is null and calendar in (select exchange from {{ ref('stg_listings') }})

union all
select
    cast(null as varchar) as index_id,
    cast(null as date) as date,
    cast(null as varchar) as security_id,
    'warning' as severity,
    'unknown_index' as rule,
    'the table ' || input_table || ' has rows for ' || rows_for.index_id || ', which differs from ' || indices.index_id
    || ' only in spelling' as message
from rows_for
inner join {{ source('definition', 'indices') }} as indices
    on
        regexp_replace(lower(rows_for.index_id), '[\s_-]', '', 'g')
        = regexp_replace(lower(indices.index_id), '[\s_-]', '', 'g')
where rows_for.index_id not in (select index_id from {{ source('definition', 'indices') }})

union all
select null, null, security_id, 'warning', 'set_aside', message
from {{ source('input_history', 'set_aside') }}
where load_id = (select load_id from {{ source('definition', 'load') }})

union all
select
    indices.index_id,
    null,
    null,
    'warning',
    'unknown_index',
    'the table ' || rows_for.input_table || ' has rows for ' || indices.parent_id || ', which it extends, and none for '
    || indices.index_id || '. They are not inherited: copy them under its own id if they should apply'
from {{ source('definition', 'indices') }} as indices
inner join rows_for on indices.parent_id = rows_for.index_id
anti join rows_for as own on indices.index_id = own.index_id and rows_for.input_table = own.input_table
