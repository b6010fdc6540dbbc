-- An index that cannot start, and schedules whose days come in an impossible order.
with events as (
    select
        *,
        lag(effective_date) over in_order as previous_effective_date,
        lag(phase_dates[-1]) over in_order as phased_until
    from {{ ref('rebalances') }}
    window in_order as (partition by index_id order by event_id)
)

select
    indices.index_id,
    indices.start_date as date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'schedule' as rule,
    if(
        indices.start_date > this_load.until,
        'the index starts on ' || indices.start_date || ', after the last day of this run, ' || this_load.until,
        'the start date ' || indices.start_date || ' is not a calculation day'
    ) as message
from {{ source('definition', 'indices') }} as indices
cross join {{ source('definition', 'load') }} as this_load
left join {{ ref('schedule') }} as starts on indices.index_id = starts.index_id and starts.kind = 'start'
where indices.start_date > this_load.until or starts.index_id is null

union all
select
    index_id,
    least(selection_date, fixing_date) as date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'schedule' as rule,
    'the ' || kind || ' of ' || effective_date
    || if(
        fixing_date < selection_date,
        ' fixes shares on ' || fixing_date || ', before they are chosen on ' || selection_date,
        ' reads the index on ' || selection_date || ', before the change of ' || previous_effective_date || ' is in it'
    ) || if(
        (index_id, effective_date) in (select (index_id, moved_to) from {{ source('definition', 'moved_days') }}),
        '. These days are counted from the day in schedule.moved',
        ''
    ) as message
from events
where is_in_window and (fixing_date < selection_date or (kind = 'review' and selection_date <= previous_effective_date))

union all
select
    index_id,
    previous_effective_date,
    null,
    'error',
    'schedule',
    'the rebalance of ' || previous_effective_date || ' is phased until ' || phased_until || ', and so runs into the '
    || kind || ' of ' || effective_date || '. Lower schedule.rebalance.over_days'
from events
where if(kind = 'review', selection_date, effective_date) <= phased_until

union all
select
    moved.index_id,
    -- The rebalance that was meant may come earlier, so this does not wait for its day.
    greatest(least(moved.date, moved.moved_to, windows.last_date), windows.first_date) as date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'schedule' as rule,
    'schedule.moved: ' || case
        when scheduled.index_id is null
            then
                'nothing is scheduled to take effect on ' || moved.date
                || '. Name the day that the rule gives, before open_for_members or a disruption shifts it'
        when moved.moved_to < windows.first_date then moved.moved_to || ' is before the start'
        when days.date is null then moved.moved_to || ' is not a calculation day, or is years ahead'
        else moved.moved_to || ' has a ' || other.kind || ' already. To drop that of ' || moved.date || ', write null'
    end as message
from {{ source('definition', 'moved_days') }} as moved
inner join {{ ref('windows') }} as windows on moved.index_id = windows.index_id
left join {{ ref('scheduled_days') }} as scheduled
    on moved.index_id = scheduled.index_id and moved.date = scheduled.usual_date
left join {{ ref('calculation_days') }} as days on windows.calendar_id = days.calendar_id and moved.moved_to = days.date
left join {{ ref('scheduled_days') }} as other
    on moved.index_id = other.index_id and moved.moved_to = other.scheduled_date and moved.date != other.usual_date
where
    greatest(moved.date, moved.moved_to) > windows.first_date and moved.date <= windows.last_date + 366
    and (
        scheduled.index_id is null or other.index_id is not null or moved.moved_to < windows.first_date
        or (moved.moved_to is not null and days.date is null)
    )
