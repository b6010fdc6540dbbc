-- Everything that changes who is in an index between selections, in the order it happens.
-- A change that follows a rebalance acts on the live index only, and not on a selection waiting to take effect.
with changes as (
    select index_id, ex_date as date, 1 as phase, 'leave' as action, security_id, false as follows_rebalance
    from {{ ref('exits') }}

    union all by name
    select
        index_id,
        date,
        security_id,
        other_security_id,
        follows_rebalance,
        if(action = 'weight', 4, 2) as phase,
        case
            when action = 'replace' then 'replace'
            when joining_security_id is null then 'leave'
            else 'join'
        end as action
    from {{ ref('dated_instructions') }}

    union all by name
    select distinct index_id, date, 3 as phase, 'clear' as action, true as follows_rebalance
    from {{ ref('dated_instructions') }}
    where names_all

    union all by name
    select
        reviews.index_id,
        reviews.effective_date as date,
        3 as phase,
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
    * exclude (phase, is_review),
    coalesce(is_review, false) as is_review,
    row_number() over (partition by index_id order by date, phase, action, security_id) as change_no
from changes
