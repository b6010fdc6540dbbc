-- The members that each selection finds. Each selection feeds the next, so this is a recursion over an index's
-- selections, all indices in step. Indices whose rules never ask who is a member are not here.
-- noqa: disable=PRS
with recursive events as (
    select
        events.*,
        lead(events) over (partition by events.index_id order by events.event_id) as next_event
    from {{ ref('due_events') }} as events
    inner join {{ source('definition', 'indices') }} as indices on events.index_id = indices.index_id
    where indices.reads_members and events.kind != 'review'
),

candidates as materialized (
    select * from {{ ref('candidates') }}
    where event_id in (select event_id from events)
),

incumbents as (
    select
        event_id,
        cast([] as varchar[]) as members
    from events
    where kind = 'start'

    union all

    (
        with due as (
            select
                events.*,
                incumbents.members
            from incumbents
            inner join events on incumbents.event_id = events.event_id
            where events.next_event is not null
        ),

        {{ select_members(
            due='due',
            candidates='candidates',
            screen_failures=ref('screen_failures'),
            field_values=ref('field_values'),
            test_results=ref('test_results')
        ) }},

        chosen as (
            select
                event_id,
                list(security_id order by security_id) as security_ids
            from selected
            where is_selected
            group by all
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
                list(
                    {{ member_change('changes', 'changes.date > coalesce(moved.effective_date, due.effective_date)') }}
                    order by changes.change_no
                ) as changes
            from due
            left join moved on due.event_id = moved.event_id
            inner join {{ ref('member_changes') }} as changes on due.index_id = changes.index_id
            where
                {{ is_seen_by('changes', 'due.next_event') }}
                and if(
                    changes.follows_rebalance,
                    changes.date >= coalesce(moved.effective_date, due.effective_date),
                    changes.date > due.selection_date
                )
            group by all
        )

        select
            due.next_event.event_id,
            {{ still_members(follow_changes('chosen.security_ids', 'coalesce(changes.changes, [])')) }} as members
        from due
        inner join chosen on due.event_id = chosen.event_id
        left join changes on due.event_id = changes.event_id
    )
)

select * from incumbents
