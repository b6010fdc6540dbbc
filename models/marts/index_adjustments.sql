-- A day's rows, by `sequence`, chain from one close's shares to the next: steps at the open, each action, the fee or
-- the rounding, and then the steps after the close.
with spans as (
    select
        holdings.*,
        days.run_id,
        levels.fee_rate,
        levels.opening_divisor,
        levels.divisor
    from {{ published(ref('ledger_holdings')) }} as holdings
    inner join {{ published(ref('ledger_levels')) }} as levels
        on {{ same_series('holdings', 'levels') }} and holdings.valid_from = levels.date
    {{ join_run(ref('published_days'), 'levels') }}
    where levels.market_value is not null and holdings.valid_from > (
        select indices.start_date
        from ({{ latest_publications(ref('ledger_publications')) }}) as indices
        where indices.index_id = holdings.index_id
    )
),

actions as (
    select
        members.*,
        actions.type,
        actions.action_no,
        actions.factor_before,
        actions.factor,
        actions.is_last,
        actions.moves_divisor
    from {{ ref('member_days') }} as members
    inner join {{ ref('ledger_actions') }} as actions
        on
            members.treatment_id = actions.treatment_id
            and members.security_id = actions.security_id
            and members.date = actions.date
            and {{ is_in_force('actions', 'members.run_id') }}
    inner join ({{ latest_publications(ref('ledger_publications')) }}) as indices
        on members.index_id = indices.index_id and members.date > indices.start_date
    where members.frozen_price is null and members.market_value is not null
),

changes as (
    select
        changes.index_id,
        changes.return_type,
        changes.currency,
        changes.date,
        case when changes.phase >= {{ phase('open_exits') }} then 0 else 300 end + changes.phase as sequence,
        changes.security_id,
        case changes.cause when 'adjustment' then 'review' when 'phasing' then 'rebalance' else changes.cause end
            as cause,
        coalesce(changes.shares_before, 0) as shares_before,
        coalesce(changes.shares_after, 0) as shares_after,
        steps.divisor_before,
        steps.divisor_after
    from {{ published(ref('ledger_share_changes')) }} as changes
    inner join {{ published(ref('ledger_steps')) }} as steps
        on {{ same_series('changes', 'steps') }} and changes.date = steps.date and changes.phase = steps.phase

    union all
    select
        index_id,
        return_type,
        currency,
        date,
        100 + action_no,
        security_id,
        type,
        shares_before * factor_before,
        case when is_last and (fee_rate = 0 or divisor is not null) then shares else shares_before * factor end,
        opening_divisor,
        divisor
    from actions
    where factor != factor_before or moves_divisor

    union all
    select
        spans.index_id,
        spans.return_type,
        spans.currency,
        spans.valid_from,
        200,
        spans.security_id,
        case when spans.fee_rate > 0 and spans.divisor is null then 'annual_fee' else 'rounding' end as cause,
        spans.shares_before * coalesce(actions.factor, 1) as shares_before_fee,
        spans.shares,
        spans.divisor,
        spans.divisor
    from spans
    left join {{ ref('ledger_actions') }} as actions
        on
            spans.treatment_id = actions.treatment_id
            and case when spans.frozen_price is null then spans.security_id end = actions.security_id
            and spans.valid_from = actions.date
            and actions.is_last
            and {{ is_in_force('actions', 'spans.run_id') }}
    where
        shares_before_fee != spans.shares
        and (cause = 'annual_fee' or coalesce(actions.factor = actions.factor_before, true))

    union all
    select index_id, return_type, currency, date, 200, null, 'annual_fee', null, null, opening_divisor, divisor
    from {{ published(ref('ledger_levels')) }}
    where fee_rate > 0 and divisor is not null and market_value is not null

    union all
    select
        members.index_id, members.return_type, members.currency, members.date, 250, members.security_id, 'id_change',
        members.shares, members.shares, members.divisor, members.divisor
    from {{ ref('member_days') }} as members
    inner join {{ published(ref('ledger_identities')) }} as ids
        on members.security_id = ids.security_id and ids.named_from between members.previous_date + 1 and members.date
    where members.market_value is not null
),

lasting_rows as (
    select
        index_id,
        return_type,
        currency,
        date,
        security_id,
        cause,
        shares_before,
        shares_after,
        {{ as_decimal('round(divisor_before, 6)') }} as divisor_before,
        {{ as_decimal('round(divisor_after, 6)') }} as divisor_after,
        cast(sequence as integer) as sequence
    from changes
)

{{ under_ids_of_the_day('lasting_rows', published(ref('ledger_identities'))) }}
