-- A committee's list that comes too late for its rebalance, and listed names that cannot be chosen.
with events as (
    select events.*, rulebooks.universe, rulebooks.skips_unpriced, lists.date as list_date
    from {{ ref('rebalances') }} as events
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on events.rulebook_id = rulebooks.rulebook_id
    left join {{ ref('stg_committee_lists') }} as lists
        on
            rulebooks.universe = 'members' and events.index_id = lists.index_id
            and events.selection_date between lists.date and lists.valid_to
    where events.is_in_window and events.kind in ('start', 'rebalance') and rulebooks.universe != 'all'
)

select
    events.index_id,
    lists.date,
    cast(null as varchar) as security_id,
    'warning' as severity,
    'late_list' as rule,
    'the list of ' || lists.date || ' comes after the selection day, ' || events.selection_date || ', so the '
    || events.kind || ' of ' || events.effective_date || ' does not use it. It waits for the next selection' as message
from events
inner join {{ ref('stg_committee_lists') }} as lists
    on events.index_id = lists.index_id and lists.date > events.selection_date and lists.date <= events.effective_date
where events.universe = 'members'

-- An exit while it is listed is no news, and an unknown or unpriced id may have a finding of its own.
union all
select
    events.index_id,
    events.selection_date,
    selections.security_id,
    'warning',
    'left_out',
    selections.security_id || ' is on the '
    || coalesce('list of ' || events.list_date, 'definition''s list') || ' and is left out: ' || selections.reason
from {{ ref('selections') }} as selections
inner join events on selections.event_id = events.event_id
inner join {{ ref('stg_securities') }} as securities on selections.security_id = securities.security_id
where
    selections.stage = 'universe'
    and if(
        selections.reason = 'no price yet',
        events.skips_unpriced and events.list_date is not null,
        securities.exit_date <= coalesce(events.list_date, if(events.kind = 'start', events.selection_date, null))
    )
