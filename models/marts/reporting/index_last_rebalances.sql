-- The lead series' latest rebalance, or its start if it has had none: who joined, left and stayed, and why.
with events as materialized (
    select
        steps.index_id,
        steps.return_type,
        steps.currency,
        steps.date,
        steps.kind
    from {{ published(ref('ledger_steps')) }} as steps
    inner join {{ ref('index_status') }} as indices
        on
            steps.index_id = indices.index_id
            and steps.return_type = indices.lead_return_type
            and steps.currency = indices.lead_currency
    where steps.kind in ('start', 'rebalance') and steps.date <= indices.last_date
    qualify row_number() over (partition by steps.index_id order by steps.date desc, steps.kind asc) = 1
),

weights as (
    select
        weights.*,
        case when weights.is_start then 'start' else events.kind end as kind,
        case
            when weights.shares_before = 0 then 'joined'
            when weights.shares_after = 0 then 'left'
            else 'stayed'
        end as change
    from ({{ under_ids_of_the_day(ref('traded_weights'), published(ref('ledger_identities'))) }}) as weights
    inner join events on {{ same_series('weights', 'events') }} and weights.date = events.date
    where weights.is_last and (weights.shares_before != 0 or weights.shares_after != 0)
),

selections as (
    select selections.*
    from ({{ under_ids_of_the_day(
        published(ref('ledger_selections')), published(ref('ledger_identities')), 'effective_date'
    ) }}) as selections
    inner join events
        on
            selections.index_id = events.index_id
            and selections.effective_date = events.date
            and selections.kind = events.kind
),

-- An exit or an instruction at the same close, which overrides the selection.
overrides as (
    select
        changes.index_id,
        changes.security_id,
        arg_max(changes.cause, changes.phase) as cause
    from (
        {{ under_ids_of_the_day(published(ref('ledger_share_changes')), published(ref('ledger_identities'))) }}
    ) as changes
    inner join events on {{ same_series('changes', 'events') }} and changes.date = events.date
    where
        changes.phase < {{ phase('open_exits') }}
        and changes.cause != events.kind
        and (changes.shares_before is null or changes.shares_after is null)
    group by all
)

select
    weights.index_id,
    weights.kind,
    weights.date as effective_date,
    weights.security_id,
    securities.name,
    weights.change,
    weights.weight_before,
    weights.weight_after,
    case
        when selections.is_selected = (weights.change != 'left') then selections.reason
        when overrides.cause in ('weight', 'add', 'remove', 'replace') then 'an instruction: ' || overrides.cause
        when overrides.cause is not null then overrides.cause
        when weights.change = 'stayed' and not selections.is_selected and schedule.phased_until is not null
            then selections.reason || '; it is sold by ' || schedule.phased_until
        when weights.kind = 'start' then 'in the first composition'
        when weights.change != 'left' then 'came in after the selection day'
        when selections.is_selected then 'dropped after the selection day'
        else 'not in the universe'
    end as reason
from weights
left join selections on weights.index_id = selections.index_id and weights.security_id = selections.security_id
left join {{ ref('index_schedule') }} as schedule
    on weights.index_id = schedule.index_id and weights.date = schedule.effective_date and weights.kind = schedule.kind
left join overrides on weights.index_id = overrides.index_id and weights.security_id = overrides.security_id
{{ join_listing(dated_securities(source('input', 'securities')), 'securities', 'weights.security_id', 'weights.date') }}
