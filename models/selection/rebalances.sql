-- The schedule with its final dates. A day that must suit the members' exchanges is known once they are; until then
-- the latest chosen members stand in.
with chosen as (
    select
        events.index_id,
        events.event_id,
        list(selections.security_id) as security_ids
    from {{ ref('selections') }} as selections
    inner join {{ ref('schedule') }} as events on selections.event_id = events.event_id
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
        coalesce(incumbents.members, []) || chosen.security_ids as security_ids
    from {{ ref('schedule') }} as events
    asof inner join chosen on events.index_id = chosen.index_id and events.event_id >= chosen.event_id
    left join {{ ref('incumbents') }} as incumbents on events.event_id = incumbents.event_id
    where events.is_open_for_members
),

moved as (
    {{ common_session(
        'holding_sessions', ref('stg_securities'), ref('exchange_days'), ref('calendar_days'), ref('skipped_days')
    ) }}
)

select
    events.event_id,
    events.index_id,
    events.kind,
    events.rulebook_id,
    events.selection_date,
    events.previous_selection_date,
    coalesce(moved.effective_date, events.effective_date) as effective_date,
    least(events.fixing_date, moved.effective_date) as fixing_date,
    events.selection_date <= windows.last_date
    and coalesce(moved.effective_date, events.effective_date) >= windows.from_date as is_in_window
from {{ ref('schedule') }} as events
inner join {{ ref('windows') }} as windows on events.index_id = windows.index_id
left join moved on events.event_id = moved.event_id
