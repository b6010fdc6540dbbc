-- The selections of the indices that must know their own members, each with the next.
select
    events.*,
    lead(events) over (partition by events.index_id order by events.event_id) as next_event
from {{ ref('due_events') }} as events
where events.follows_members and events.kind != 'review'
