-- The selections of the indices that must know their own members, each with the next. Successors are needed after the
-- last one too, so there a next is made up.
select
    events.*,
    coalesce(
        lead(events) over (partition by events.index_id order by events.event_id),
        if(
            events.has_successors,
            struct_update(events, event_id := -events.event_id, selection_date := date '9999-12-31'),
            null
        )
    ) as next_event
from {{ ref('due_events') }} as events
where events.follows_members and events.kind != 'review'
