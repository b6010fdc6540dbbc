{{ config(schema='index_ledger', contract={'enforced': false}) }}

-- Weights before and after all of a close's changes, at that close's prices, on the days a series starts or trades.
-- Every step groups by `index_id` and `is_last`, so that a filter on either reaches the first.
{% set close_key = 'index_id, close_no, is_last, is_start, date, run_id' %}

with closes as not materialized (
    select
        steps.index_id,
        steps.return_type,
        steps.currency,
        steps.date,
        levels.period_date,
        days.run_id,
        bool_or(steps.kind = 'start' or steps.date = starts.date) as is_start,
        steps.date = max(case when bool_or(steps.kind in ('start', 'rebalance')) then steps.date end) over (
            partition by steps.index_id, steps.return_type, steps.currency
        ) as is_last,
        row_number() over (partition by steps.index_id order by steps.return_type, steps.currency, steps.date)
            as close_no
    from {{ published(ref('ledger_steps')) }} as steps
    inner join {{ published(ref('ledger_levels')) }} as levels
        on {{ same_series('steps', 'levels') }} and steps.date = levels.date
    -- A volatility target's basket starts before the index does.
    inner join (select index_id, min(date) as date from {{ published(ref('ledger_levels')) }} group by all) as starts
        on steps.index_id = starts.index_id
    {{ join_run(ref('published_days'), 'steps') }}
    where
        steps.kind in ('start', 'rebalance', 'reweighting', 'phasing', 'adjustment', 'instruction')
        and levels.market_value is not null
    group by steps.index_id, steps.return_type, steps.currency, steps.date, levels.period_date, days.run_id
),

-- The holdings at the close come first, and each change overwrites what came before it.
moves as (
    select
        closes.*,
        holdings.security_id,
        0 as phase,
        holdings.shares,
        holdings.market_id,
        holdings.frozen_price
    from closes
    inner join {{ published(ref('ledger_holdings')) }} as holdings
        on
            {{ same_series('closes', 'holdings') }}
            and closes.period_date = holdings.period_date
            and closes.date between holdings.valid_from and holdings.valid_to

    union all by name
    select
        closes.*,
        changes.security_id,
        changes.phase,
        coalesce(changes.shares_after, 0) as shares
    from closes
    inner join {{ published(ref('ledger_share_changes')) }} as changes
        on {{ same_series('closes', 'changes') }} and closes.date = changes.date
    where changes.phase < {{ phase('open_exits') }}
),

positions as (
    select
        {{ close_key }},
        security_id,
        max(case when phase = 0 and not is_start then shares else 0 end) as shares_before,
        arg_max(shares, phase) as shares_after,
        max(frozen_price) as frozen_price
    from moves
    group by all
),

-- A joiner has no holding to say how it is priced.
markets as (
    select closes.index_id, closes.close_no, any_value(holdings.market_id) as market_id
    from closes
    inner join {{ published(ref('ledger_holdings')) }} as holdings
        on {{ same_series('closes', 'holdings') }} and closes.period_date = holdings.period_date
    group by all
),

priced as (
    select
        positions.*,
        coalesce(coalesce(positions.frozen_price, quotes.price) * quotes.fx_rate, 0) as price
    from (select * from positions inner join markets using (index_id, close_no)) as positions
    {{ join_quote(ref('ledger_quotes'), 'quotes', 'positions', 'positions.date') }}
),

totals as (
    select
        {{ close_key }},
        {{ exact_sum('shares_before * price', bits=50) }} as value_before,
        {{ exact_sum('shares_after * price', bits=50) }} as value_after,
        unnest(list(struct_pack(security_id, shares_before, shares_after, price)), recursive := true)
    from priced
    group by {{ close_key }}
)

select
    totals.index_id,
    closes.return_type,
    closes.currency,
    totals.date,
    totals.is_start,
    totals.is_last,
    totals.security_id,
    totals.shares_before,
    totals.shares_after,
    coalesce(totals.shares_before * totals.price / nullif(totals.value_before, 0), 0) as weight_before,
    coalesce(totals.shares_after * totals.price / nullif(totals.value_after, 0), 0) as weight_after
from totals
inner join closes on totals.index_id = closes.index_id and totals.close_no = closes.close_no
