-- Everything that may change who is in an index between selections, in the order it happens. What a weight decides
-- depends on who is a member by then, and is left to `resolve_changes`.
with instructions as (
    select
        instructions.*,
        coalesce(securities.exit_date <= instructions.date, false) as cannot_join
    from {{ ref('dated_instructions') }} as instructions
    left join {{ ref('stg_securities') }} as securities on instructions.joining_security_id = securities.security_id
    where not instructions.is_before_start
),

changes as (
    select
        exits.index_id,
        exits.ex_date as date,
        exits.date as day,
        1 as phase,
        'leave' as action,
        exits.security_id,
        true as is_exit,
        indices.has_successors and exits.treatment != 'hold' as is_sized,
        if(is_sized, cast([] as varchar[]), null) as reserves
    from {{ ref('exits') }} as exits
    inner join {{ source('definition', 'indices') }} as indices on exits.index_id = indices.index_id

    union all by name
    select
        index_id,
        date,
        security_id,
        received_date,
        is_chained,
        follows_rebalance,
        nullif(weight, 0) as weight,
        if(action = 'replace' and not cannot_join, other_security_id, null) as successor_id,
        case action when 'remove' then 2 when 'replace' then 3 when 'add' then 4 else if(weight = 0, 6, 7) end as phase,
        action = 'add' as is_sized,
        case
            when joining_security_id is null or cannot_join then 'leave'
            when action = 'replace' then 'replace'
            else 'join'
        end as action
    from instructions
    where action = 'replace' or not cannot_join

    union all by name
    select
        index_id,
        date,
        6 as phase,
        'keep_only' as action,
        true as follows_rebalance,
        list(security_id) filter (where weight > 0) as named
    from instructions
    where names_all
    group by index_id, date

    union all by name
    select
        reviews.index_id,
        reviews.effective_date as date,
        5 as phase,
        'leave' as action,
        failures.security_id,
        true as follows_rebalance,
        true as is_review
    from {{ ref('due_events') }} as reviews
    inner join {{ ref('screen_failures') }} as failures
        on reviews.rulebook_id = failures.rulebook_id and reviews.selection_date = failures.date
    where reviews.kind = 'review' and failures.review_failure is not null
)

select
    index_id,
    date,
    coalesce(follows_rebalance, false) as follows_rebalance,
    coalesce(is_exit, false) as is_exit,
    {
        'date': date,
        'day': coalesce(day, date),
        'action': action,
        'security_id': changes.security_id,
        'successor_id': successor_id,
        'weight': weight,
        'received_date': received_date,
        'named': named,
        'is_review': coalesce(is_review, false),
        'is_sized': coalesce(is_sized, false),
        'reserves': reserves,
        'heir_id': cast(null as varchar)
    } as change,
    row_number() over (
        partition by index_id order by date, phase, is_chained is true, {{ ticker('changes.security_id') }}
    ) as change_no
from changes
{{ join_ticker(ref('identities'), 'changes.security_id', 'changes.date') }}
