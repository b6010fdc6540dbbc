-- Each instruction received so far, with the day after whose close it takes effect.
with recursive received as (
    select
        instructions.* replace (
            coalesce(ids.security_id, instructions.security_id) as security_id,
            coalesce(other_ids.security_id, instructions.other_security_id) as other_security_id
        ),
        indices.calendar_id,
        indices.instruction_lag
    from {{ source('input', 'instructions') }} as instructions
    inner join {{ source('definition', 'indices') }} as indices on instructions.index_id = indices.index_id
    {{ join_identity(ref('identities'), 'ids', 'instructions.security_id', 'instructions.date') }}
    {{ join_identity(ref('identities'), 'other_ids', 'instructions.other_security_id', 'instructions.date') }}
    where instructions.date <= (select until from {{ source('definition', 'load') }})
),

due as (
    select
        received.index_id,
        received.date as received_date,
        received.action,
        received.security_id,
        received.other_security_id,
        received.weight,
        effective.date as due_date,
        { 'day': effective.date, 'given_for': coalesce(received.effective_date, received.date) } as turn,
        coalesce(skipped.resumes_on, effective.date, received.effective_date, received.date) as date
    from received
    left join {{ ref('calendar_days') }} as days
        on received.calendar_id = days.calendar_id and coalesce(received.effective_date, received.date) = days.date
    left join {{ ref('calculation_days') }} as effective
        on
            effective.day_no = days.day_no
            + greatest(if(received.effective_date is null, received.instruction_lag, 0), if(days.is_open, 0, 1))
    left join {{ ref('skipped_days') }} as skipped
        on received.index_id = skipped.index_id and effective.date = skipped.date
),

-- A disruption or a closed day can bring "B for A" and a later "C for B" onto one day. Then C replaces A, and B too if
-- it is a member.
links as (
    select earlier.index_id, earlier.date, earlier.turn, earlier.security_id, later
    from due as earlier
    inner join due as later
        on
            earlier.index_id = later.index_id and earlier.date = later.date and earlier.turn < later.turn
            and earlier.other_security_id = later.security_id
    where earlier.action = 'replace' and later.action = 'replace'
),

chains as (
    select * from links
    union all
    select chains.* replace (links.later as later)
    from chains
    inner join links
        on
            chains.index_id = links.index_id and chains.later.turn = links.turn
            and chains.later.security_id = links.security_id
),

chain_ends as (
    select index_id, turn, security_id, arg_max(later.other_security_id, later.turn) as successor_id from chains
    group by all
),

dated as (
    select
        due.* replace (coalesce(chain_ends.successor_id, due.other_security_id) as other_security_id),
        (due.index_id, due.turn, due.security_id) in (
            select (index_id, later.turn, later.security_id) from links
        ) as is_chained
    from due
    left join chain_ends
        on
            due.index_id = chain_ends.index_id and due.turn = chain_ends.turn
            and due.security_id = chain_ends.security_id and due.action = 'replace'
    where chain_ends.successor_id is distinct from due.security_id
),

named_totals as (
    select
        index_id,
        date,
        {{ exact_sum('weight') }} as named_weight
    from dated
    where action = 'weight'
    group by all
)

select
    dated.* exclude (weight),
    versions.rulebook_id,
    named_totals.named_weight,
    coalesce(abs(named_totals.named_weight - 1) <= 0.0001 + 1e-12, false) as names_all,
    dated.weight / if(names_all, named_totals.named_weight, 1) as weight,
    case
        when dated.action = 'replace' then dated.other_security_id
        when dated.action = 'add' or dated.weight > 0 then dated.security_id
    end as joining_security_id,
    dated.action = 'weight' or dated.date = starts.effective_date as follows_rebalance,
    dated.date < starts.effective_date as is_before_start
from dated
inner join {{ ref('schedule') }} as starts on dated.index_id = starts.index_id and starts.kind = 'start'
inner join {{ source('definition', 'versions') }} as versions
    on dated.index_id = versions.index_id and dated.received_date between versions.valid_from and versions.valid_to
left join named_totals on dated.index_id = named_totals.index_id and dated.date = named_totals.date
