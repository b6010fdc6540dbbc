{#
    The universe of each selection in `due`, with the reason where a security cannot be chosen whatever the screens
    say. A committee's list follows all later decisions, and a definition's own only substitutions.
    Ends in `candidates`.
#}
{% macro find_candidates(due, rulebooks, identities, committee_lists, securities) %}
    {#- A list may name one security by its old id and by its new. #}
    {% set is_altered -%}
        (len(decisions) > 0 or if(has_changed_ids, list_unique(security_ids) < len(security_ids), false))
    {%- endset %}
    lists as (
        select
            due.event_id,
            rulebooks.listed_weights,
            rulebooks.universe = 'list' as is_closed,
            coalesce(committee.security_ids, if(ids.lives is null, rulebooks.listed_ids, list_transform(
                rulebooks.listed_ids,
                lambda id: coalesce(list_filter(
                    ids.lives, lambda life: life.given_id = id and life.valid_from <= due.selection_date
                )[1].security_id, id)
            ))) as security_ids,
            list_filter(coalesce(due.decisions, []), lambda decision: if(
                is_closed, decision.action = 'replace', coalesce(decision.date > committee.date, true)
            )) as decisions,
            ids.lives is not null as has_changed_ids
        from {{ due }} as due
        inner join {{ rulebooks }} as rulebooks on due.rulebook_id = rulebooks.rulebook_id
        left join {{ identities }} as ids on due.index_id = ids.index_id
        left join {{ committee_lists }} as committee
            on
                if(rulebooks.universe = 'members', due.index_id, null) = committee.index_id
                and due.selection_date between committee.date and committee.valid_to
        -- A reweighting needs the list only for its fixed weights.
        where rulebooks.universe != 'all' and (due.kind != 'reweighting' or rulebooks.scheme = 'fixed')
    ),

    universes as (
        select event_id, unnest(security_ids) as security_id, unnest(listed_weights) as listed_weight, false as has_left
        from lists
        where not {{ is_altered }}

        union all
        select event_id, place.security_id, {{ exact_sum('listed_weight') }}, bool_and(place.has_left)
        from (
            select
                event_id,
                unnest({{ follow_decisions('security_ids', 'decisions', 'is_closed') }}) as place,
                unnest(listed_weights) as listed_weight
            from lists
            where {{ is_altered }}
        )
        where place is not null
        group by event_id, place.security_id

        union all
        select due.event_id, securities.security_id, null, false
        from {{ due }} as due
        inner join {{ rulebooks }} as rulebooks on due.rulebook_id = rulebooks.rulebook_id
        inner join {{ securities }} as securities on due.selection_date >= securities.first_close_date
        where due.kind != 'reweighting' and rulebooks.universe = 'all'
    ),

    candidates as (
        select
            universes.event_id,
            universes.security_id,
            universes.listed_weight,
            case
                when securities.exit_date <= due.selection_date
                    then securities.exit_type || ' on ' || securities.exit_date
                when universes.has_left then 'has left the index since it was listed'
                when coalesce(securities.first_close_date > due.selection_date, true) then 'no price yet'
            end as exclusion
        from universes
        left join ({{ looked_up(due, ['event_id', 'selection_date']) }}) as due on universes.event_id = due.event_id
        left join ({{ looked_up(securities) }}) as securities on universes.security_id = securities.security_id
    )
{% endmacro %}
