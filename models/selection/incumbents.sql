{{ config(tags='shaped') }}

-- The members that each selection finds, their themes, the ranking that successors come from, and all decisions so far.
-- Each selection feeds the next, so this is a recursion over an index's selections, all indices in step. Indices that
-- never ask who is a member are not here.
-- noqa: disable=PRS
with recursive events as (select * from {{ ref('followed_events') }}),

incumbents as (
    select
        event_id,
        cast([] as varchar[]) as members,
        cast([] as struct(security_id varchar, theme varchar)[]) as member_themes,
        cast([] as varchar[]) as ranking,
        {{ no_decisions() }} as decisions
    from events
    where kind = 'start'

    union all

    (
        with due as (
            select
                events.*,
                incumbents.* exclude (event_id)
            from incumbents
            inner join events on incumbents.event_id = events.event_id
            where events.next_event is not null
        ),

        {{ select_members(
            due='due',
            kept=ref('kept_selections'),
            identities=ref('identities'),
            listed_identities=ref('listed_identities'),
            committee_lists=ref('stg_committee_lists'),
            securities=ref('stg_securities'),
            screen_failures=ref('screen_failures'),
            field_values=ref('field_values'),
            test_results=ref('test_results')
        ) }},

        chosen as (
            select
                event_id,
                list(selected.security_id order by place, {{ ticker('selected.security_id') }}) as security_ids,
                list({ 'security_id': selected.security_id, 'theme': theme }) filter (where theme is not null) as themes
            from selected
            left join due using (event_id)
            {{ join_ticker(ref('identities'), 'selected.security_id', 'due.selection_date') }}
            where is_selected
            group by all
        ),

        rankings as (
            select selected.event_id, {{ last_ranking('selected', 'steps') }} as ranking
            from selected
            inner join due on selected.event_id = due.event_id and due.has_successors
            inner join {{ source('definition', 'steps') }} as steps
                on due.rulebook_id = steps.rulebook_id and steps.is_last
            group by selected.event_id
        ),

        holding_sessions as (
            select
                due.*,
                due.members || chosen.security_ids as security_ids
            from due
            inner join chosen on due.event_id = chosen.event_id
            where due.is_open_for_members
        ),

        moved as (
            {{ common_session(
                'holding_sessions', ref('stg_securities'), ref('exchange_days'), ref('calendar_days'),
                ref('skipped_days')
            ) }}
        ),

        changes as (
            select
                due.event_id,
                changes.change,
                changes.change_no,
                changes.date,
                coalesce(moved.effective_date, due.effective_date) as rebalance_date,
                {{ is_pending('changes', 'due.selection_date', 'rebalance_date') }} as is_pending
            from due
            left join moved on due.event_id = moved.event_id
            inner join {{ ref('member_changes') }} as changes
                on due.index_id = changes.index_id and due.selection_date <= changes.date
            where
                {{ is_seen_by('changes', 'due.next_event') }}
                and (is_pending or changes.date + cast(changes.follows_rebalance as integer) > rebalance_date)
        ),

        periods as (
            select
                event_id,
                list(change order by change_no) filter (where is_pending) as before_rebalance,
                list(change order by change_no) filter (where not is_pending) as after_rebalance
            from changes
            group by all
        ),

        decided as materialized (
            select
                due.*,
                chosen.security_ids,
                chosen.themes,
                periods.after_rebalance,
                coalesce(rankings.ranking, due.ranking) as reserve_list,
                ({{ resolve_changes(members_before_joiners('due', 'due.effective_date'), with_reserves(
                    'periods.before_rebalance', 'coalesce(rankings.ranking, due.ranking)', 'due.selection_date'
                )) }}).decisions as pending
            from due
            left join rankings on due.event_id = rankings.event_id
            inner join chosen on due.event_id = chosen.event_id
            left join periods on due.event_id = periods.event_id
        ),

        placed as materialized (
            select *, {{ follow_decisions('security_ids', 'pending') }} as places from decided
        ),

        rebalanced as materialized (
            select
                placed.*,
                list_transform(
                    {{ taken_places('placed.places', "if(placed.kind = 'reweighting', null, rulebooks.room)") }},
                    lambda one: one.security_id
                ) as targets,
                {{ without('placed.reserve_list', leaver_ids('placed.pending')) }} as reserves_left
            from placed
            inner join {{ source('definition', 'rulebooks') }} as rulebooks
                on placed.rulebook_id = rulebooks.rulebook_id
        ),

        followed as materialized (
            select
                *,
                {{ resolve_changes('targets', with_reserves('after_rebalance', 'reserves_left', 'selection_date')) }}
                    as later
            from rebalanced
        )

        select
            next_event.event_id,
            list_sort(later.members) as members,
            if(kind = 'reweighting', member_themes, coalesce(themes, [])) as member_themes,
            {{ without('reserves_left', leaver_ids('later.decisions || after_rebalance')) }} as ranking,
            -- Only the targets are filled from reserves, and not a list that follows the decisions later.
            decisions || list_transform(
                pending || later.decisions, lambda made: struct_update(made, reserves := cast(null as varchar[]))
            ) as decisions
        from followed
    )
)

select * from incumbents
