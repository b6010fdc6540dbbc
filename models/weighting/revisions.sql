-- The targets of a selection after each day on which exits or instructions changed them, up to its rebalance.
-- noqa: disable=PRS
with changes as (
    select events.event_id, list(changes.change order by changes.change_no) as changes
    from {{ ref('rebalances') }} as events
    inner join {{ ref('member_changes') }} as changes
        on events.index_id = changes.index_id and changes.date between events.selection_date and events.effective_date
    where
        events.is_in_window and events.kind != 'review'
        and {{ is_pending('changes', 'events.selection_date', 'events.effective_date') }}
    group by all
),

chosen as (
    select event_id, list(security_id order by place, security_id) as security_ids
    from {{ ref('selections') }}
    semi join changes using (event_id)
    where is_selected
    group by all
),

decided as materialized (
    select
        events.*,
        chosen.security_ids,
        if(events.kind = 'reweighting', null, rulebooks.room) as room,
        ({{ resolve_changes('incumbents.members', 'changes.changes') }}).decisions as decisions
    from changes
    inner join chosen on changes.event_id = chosen.event_id
    inner join {{ ref('rebalances') }} as events on changes.event_id = events.event_id
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on events.rulebook_id = rulebooks.rulebook_id
    left join {{ ref('incumbents') }} as incumbents on changes.event_id = incumbents.event_id
),

placed as materialized (
    select
        * exclude (decisions),
        {{ follow_decisions('security_ids', 'list_filter(decisions, lambda made: made.day <= date)') }} as places
    from (
        select *, unnest(list_distinct(list_transform(decisions, lambda made: made.day))) as date from decided
    )
),

days as (
    select
        *,
        {{ taken_places('places', 'room') }} as targets,
        list_sort(list_transform(targets, lambda one: one.security_id)) as target_ids
    from placed
),

compared as (
    select
        *,
        coalesce(lag(target_ids) over (partition by event_id order by date), list_sort(security_ids)) as previous_ids
    from days
)

select
    cast(row_number() over (order by event_id, date) as integer) as revision_id,
    event_id,
    rulebook_id,
    selection_date,
    date,
    date > fixing_date as is_after_fixing,
    1 / len(security_ids) as even_weight,
    targets,
    target_ids,
    previous_ids
from compared
where target_ids != previous_ids
