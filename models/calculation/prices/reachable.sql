-- The securities an index can hold in this run: those it chose, already held, was told to add, or was spun.
with recursive reachable as (
    (
        select events.index_id, targets.security_id
        from {{ ref('target_weights') }} as targets
        inner join {{ ref('rebalances') }} as events on targets.event_id = events.event_id
        union
        select index_id, security_id from {{ ref('resumed_holdings') }}
        union
        select index_id, unnest(review.members).security_id from {{ ref('resumed_reviews') }}
        union
        select index_id, joining_security_id from {{ ref('dated_instructions') }}
        where joining_security_id is not null
        union
        select successions.index_id, successions.successor_id
        from {{ ref('successions') }} as successions
        inner join {{ ref('windows') }} as windows
            on successions.index_id = windows.index_id and successions.date >= windows.from_date
        union
        select events.index_id, unnest(revisions.target_ids)
        from {{ ref('revisions') }} as revisions
        inner join {{ ref('rebalances') }} as events on revisions.event_id = events.event_id
    )
    union
    select reachable.index_id, actions.other_security_id
    from reachable
    inner join {{ ref('stg_actions') }} as actions
        on reachable.security_id = actions.security_id and actions.type = 'spin_off'
)

select * from reachable
