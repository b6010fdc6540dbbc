-- The schedule with its final dates. A day that must suit the members' exchanges is known once they are; until then
-- the latest chosen stand in, less those that have had an exit. A phased rebalance has a list of its days.
with chosen as (
    select
        events.index_id,
        events.event_id,
        list(selections.security_id) as security_ids,
        list(selections.security_id) filter (where coalesce(exits.date <= events.selection_date, true)) as staying_ids
    from {{ ref('selections') }} as selections
    inner join {{ ref('schedule') }} as events on selections.event_id = events.event_id
    left join (
        select exits.index_id, exits.security_id, max(exits.date) as date
        from {{ ref('exits') }} as exits
        inner join {{ ref('windows') }} as windows on exits.index_id = windows.index_id
        where exits.date <= windows.last_date
        group by all
    ) as exits on events.index_id = exits.index_id and selections.security_id = exits.security_id
    where
        selections.is_selected
        and events.index_id in (
            select index_id from {{ ref('schedule') }}
            where is_open_for_members
        )
    group by all
),

holding_sessions as (
    select
        events.*,
        coalesce(incumbents.members, [])
        || if(events.event_id = chosen.event_id, chosen.security_ids, chosen.staying_ids) as security_ids
    from {{ ref('schedule') }} as events
    asof inner join chosen on events.index_id = chosen.index_id and events.event_id >= chosen.event_id
    left join {{ ref('incumbents') }} as incumbents on events.event_id = incumbents.event_id
    where events.is_open_for_members
),

moved as (
    {{ common_session(
        'holding_sessions', ref('stg_securities'), ref('exchange_days'), ref('calendar_days'), ref('skipped_days')
    ) }}
),

dated as (
    select events.*, moved.effective_date as moved_to, coalesce(moved_to, events.effective_date) as first_date
    from {{ ref('schedule') }} as events
    left join moved on events.event_id = moved.event_id
),

phased as (
    select
        dated.event_id,
        any_value(versions.steps_in_shares) as steps_in_shares,
        list_slice(list(days.date order by days.date), 1, any_value(versions.over_days)) as dates
    from dated
    inner join {{ source('definition', 'versions') }} as versions
        on dated.index_id = versions.index_id and dated.scheduled_date between versions.valid_from and versions.valid_to
    inner join {{ ref('calculation_days') }} as days
        on dated.calendar_id = days.calendar_id and days.date between dated.first_date and dated.first_date + 366
    anti join {{ ref('skipped_days') }} as skipped on dated.index_id = skipped.index_id and days.date = skipped.date
    where versions.over_days > 1 and dated.kind in ('rebalance', 'reweighting')
    group by dated.event_id
)

select
    events.event_id,
    events.index_id,
    events.kind,
    events.rulebook_id,
    events.selection_date,
    events.previous_selection_date,
    events.first_date as effective_date,
    least(events.fixing_date, events.moved_to) as fixing_date,
    phased.dates as phase_dates,
    phased.steps_in_shares,
    indices.has_basket and events.selection_date <= windows.last_date and events.first_date >= windows.from_date
        as is_in_window
from dated as events
inner join {{ source('definition', 'indices') }} as indices on events.index_id = indices.index_id
inner join {{ ref('windows') }} as windows on events.index_id = windows.index_id
left join phased on events.event_id = phased.event_id
