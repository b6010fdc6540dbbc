-- An anchor or a takeover that does not fit the definition, and overrides that have no day to act on.
with anchored as (
    select
        anchors.index_id,
        anchors.date,
        case
            when indices.start_date != anchors.start_date then 'start.date must stay ' || anchors.start_date
            when indices.ends_on < anchors.date then 'it cannot end before then. Use `indexsmith withdraw` first'
            when not days.is_open then 'that must stay a calculation day. Use `indexsmith withdraw` first'
            when series.series_no not in (select series_no from {{ ref('resumed_holdings') }})
                then 'it cannot gain the series ' || series.return_type || ' ' || series.currency
                    || '. Give that a definition of its own'
        end as conflict
    from {{ ref('anchors') }} as anchors
    inner join {{ ref('windows') }} as windows on anchors.index_id = windows.index_id
    inner join {{ source('definition', 'indices') }} as indices on anchors.index_id = indices.index_id
    inner join {{ source('definition', 'series') }} as series on anchors.index_id = series.index_id
    inner join {{ ref('calendar_days') }} as days on indices.calendar_id = days.calendar_id and anchors.date = days.date
),

taken_over as (
    select
        steps.*,
        indices.base_level,
        steps.value_before / coalesce(indices.start_divisor, 1) as level,
        coalesce(steps.level_places, len(rtrim(split_part(cast(indices.base_level as varchar), '.', 2), '0'))) as places
    from {{ ref('step_results') }} as steps
    inner join {{ source('definition', 'indices') }} as indices on steps.index_id = indices.index_id
    where steps.takes_over and steps.is_lead
)

select
    index_id,
    cast(null as date) as date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'bad_anchor' as rule,
    'its history is kept up to ' || anchored.date || ', so ' || conflict as message
from anchored
where conflict is not null

union all
select
    index_id,
    date,
    null,
    'error',
    'bad_anchor',
    format(
        'start.shares, the day''s prices and the divisor give a level of {:.10g}, and start.level is {:.10g}: '
        || 'a gap of {:+.6g} points, or {:+.4f}%',
        level, base_level, level - base_level, 100 * (level / base_level - 1)
    )
from taken_over
where abs(level - base_level) > pow(10, -places) / 2 + 1e-12 * base_level

union all
select
    overrides.index_id,
    overrides.date,
    overrides.security_id,
    'warning',
    'override',
    'an override has no effect, as this is no calculation day'
from {{ source('input', 'overrides') }} as overrides
inner join {{ ref('windows') }} as windows on overrides.index_id = windows.index_id
inner join {{ ref('calendar_days') }} as days on windows.calendar_id = days.calendar_id and overrides.date = days.date
where not days.is_open
