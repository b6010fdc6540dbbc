{{ config(materialized='view') }}

-- The list in force on each selection day. A committee's list follows all later changes of members; a definition's
-- own list follows substitutions only.
-- noqa: disable=PRS
with committee_lists as (
    select
        index_id,
        date,
        lead(date - 1, 1, date '9999-12-31') over (partition by index_id order by date) as valid_to,
        list(security_id) as security_ids
    from {{ source('input', 'members') }}
    group by index_id, date
),

lists as (
    select
        events.*,
        rulebooks.universe,
        rulebooks.listed_weights,
        if(rulebooks.universe = 'members', committee_lists.date, null) as list_date,
        if(list_date is null, rulebooks.listed_ids, committee_lists.security_ids) as security_ids
    from {{ ref('due_events') }} as events
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on events.rulebook_id = rulebooks.rulebook_id
    left join committee_lists
        on
            events.index_id = committee_lists.index_id
            and events.selection_date between committee_lists.date and committee_lists.valid_to
    -- A reweighting needs the list only for its fixed weights.
    where
        rulebooks.universe != 'all'
        and (events.kind in ('start', 'rebalance') or (events.kind = 'reweighting' and rulebooks.scheme = 'fixed'))
),

changes as (
    select
        lists.event_id,
        list({{ member_change('changes', adds_successor='false') }} order by changes.change_no) as changes
    from lists
    inner join {{ ref('member_changes') }} as changes
        on
            lists.index_id = changes.index_id
            and changes.date > coalesce(lists.list_date, {{ beginning_of_time() }})
            and {{ is_seen_by('changes', 'lists') }}
            and (changes.action = 'replace' or (lists.universe = 'members' and not changes.is_review))
    group by all
),

places as (
    select
        lists.event_id,
        lists.listed_weights,
        unnest({{ follow_changes('lists.security_ids', 'changes.changes') }}) as place
    from lists
    inner join changes on lists.event_id = changes.event_id
)

select
    lists.event_id,
    unnest(lists.security_ids) as security_id,
    unnest(lists.listed_weights) as listed_weight,
    false as has_left
from lists
anti join changes on lists.event_id = changes.event_id
union all
select
    event_id,
    place.security_id,
    {{ exact_sum('listed_weights[place.place_no]') }} as listed_weight,
    bool_and(place.has_left) as has_left
from places
group by event_id, place.security_id
