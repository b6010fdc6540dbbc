-- The targets of a selection after each day on which exits or instructions changed them, up to its rebalance;
-- and on its fixing day, if they are read again then.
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

events as (
    select
        events.*,
        changes.changes,
        if(events.kind = 'reweighting', null, rulebooks.room) as room,
        if(
            rulebooks.reads_on_fixing_day and events.fixing_date <= windows.last_date
            and (events.fixing_date > events.selection_date or changes.event_id is not null),
            events.fixing_date,
            null
        ) as reread_on
    from {{ ref('rebalances') }} as events
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on events.rulebook_id = rulebooks.rulebook_id
    inner join {{ ref('windows') }} as windows on events.index_id = windows.index_id
    left join changes on events.event_id = changes.event_id
    where events.is_in_window and events.kind != 'review' and (changes.event_id is not null or reread_on is not null)
),

chosen as (
    select
        selections.event_id,
        list(selections.security_id order by selections.place, {{ ticker('selections.security_id') }})
        filter (where selections.is_selected) as security_ids,
        {{ last_ranking('selections', 'steps') }} as ranking
    from {{ ref('selections') }} as selections
    inner join events on selections.event_id = events.event_id
    {{ join_ticker(ref('identities'), 'selections.security_id', 'events.selection_date') }}
    left join {{ source('definition', 'steps') }} as steps on events.rulebook_id = steps.rulebook_id and steps.is_last
    group by selections.event_id
    having bool_or(selections.is_selected)
),

decided as materialized (
    select
        events.* exclude (changes),
        chosen.security_ids,
        ({{ resolve_changes(members_before_joiners('incumbents', 'events.effective_date'), with_reserves(
            'events.changes', 'coalesce(chosen.ranking, incumbents.ranking)', 'events.selection_date'
        )) }}).decisions as decisions
    from events
    inner join chosen on events.event_id = chosen.event_id
    left join {{ ref('incumbents') }} as incumbents on events.event_id = incumbents.event_id
),

placed as materialized (
    select
        * exclude (decisions),
        {{ follow_decisions('security_ids', 'list_filter(decisions, lambda made: made.day <= date)') }} as places
    from (
        select *, unnest(list_distinct(list_transform(decisions, lambda made: made.day) || [reread_on])) as date
        from decided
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
    coalesce(date = reread_on, false) as is_reread,
    1 / len(security_ids) as even_weight,
    targets,
    target_ids,
    previous_ids
from compared
where target_ids != previous_ids or is_reread
