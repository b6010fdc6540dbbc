-- Until the fixing day the shares are what that day's prices would give. Afterwards they are fixed, and the weights
-- drift.
with targets as (
    select
        selections.index_id,
        null as return_type,
        null as currency,
        selections.selection_date,
        selections.fixing_date,
        selections.effective_date,
        selections.security_id,
        selections.target_weight
    from {{ published(ref('ledger_selections')) }} as selections
    where selections.is_selected and selections.kind != 'start'
    union all
    select index_id, return_type, currency, review_date, fixing_date, effective_date, security_id, target_weight
    from {{ published(ref('ledger_reviews')) }}
    where is_active and removal is null
),

markets as (
    select distinct index_id, return_type, currency, market_id from {{ published(ref('ledger_holdings')) }}
),

waiting as (
    select
        targets.* exclude (index_id, return_type, currency),
        cast(unnest(range(selection_date, effective_date, interval 1 day)) as date) as date,
        targets.index_id,
        targets.return_type,
        targets.currency
    from targets
),

places as (
    select
        levels.index_id,
        levels.return_type,
        levels.currency,
        levels.date,
        levels.market_value,
        levels.divisor,
        markets.market_id,
        days.run_id,
        waiting.selection_date,
        waiting.fixing_date,
        waiting.effective_date,
        waiting.target_weight,
        least(levels.date, waiting.fixing_date) as priced_on,
        coalesce(changes.security_id, waiting.security_id) as security_id,
        coalesce(changes.fixed_security_id, waiting.security_id) as fixed_security_id,
        coalesce(changes.growth, 1) as growth,
        coalesce(changes.is_merged, false) as is_merged
    from waiting
    inner join {{ published(ref('ledger_levels')) }} as levels
        on
            waiting.index_id = levels.index_id
            and waiting.date = levels.date
            and coalesce(waiting.return_type = levels.return_type and waiting.currency = levels.currency, true)
    inner join markets on {{ same_series('levels', 'markets') }}
    {{ join_run(ref('published_days'), 'levels') }}
    left join {{ published(ref('ledger_pending_changes')) }} as changes
        on
            {{ same_series('levels', 'changes') }}
            and waiting.selection_date = changes.selection_date
            and waiting.security_id = changes.chosen_security_id
            and levels.date between changes.valid_from and coalesce(changes.valid_to, levels.date)
    where levels.is_due and changes.has_left is not true
),

members as (
    select
        places.index_id,
        places.return_type,
        places.currency,
        places.date,
        places.selection_date,
        places.fixing_date,
        places.effective_date,
        places.security_id,
        places.market_value,
        places.divisor,
        today.price,
        today.fx_rate,
        {{ exact_sum('places.target_weight') }} as target_weight,
        {{ exact_sum(
            'places.target_weight * coalesce(fixed.fixed_value, places.market_value)
            / (fixing.price * fixing.fixing_fx_rate) * places.growth'
        ) }} as shares
    from places
    {{ join_quote(ref('ledger_quotes'), 'fixing', 'places', 'places.priced_on', 'places.fixed_security_id') }}
    {{ join_quote(ref('ledger_quotes'), 'today', 'places', 'places.date') }}
    left join {{ published(ref('ledger_levels')) }} as fixed
        on
            {{ same_series('places', 'fixed') }}
            and if(places.date >= places.fixing_date, places.fixing_date, null) = fixed.date
    group by
        places.index_id, places.return_type, places.currency, places.date, places.selection_date, places.fixing_date,
        places.effective_date, places.security_id, places.market_value, places.divisor, today.price, today.fx_rate
    having not bool_and(places.is_merged)
),

valued as (
    select
        *,
        list_sum(list(shares * price * fx_rate) over (
            partition by index_id, return_type, currency, date, effective_date order by security_id
            rows between unbounded preceding and unbounded following
        )) as total_value
    from members
)

select
    index_id,
    return_type,
    currency,
    date,
    selection_date,
    fixing_date,
    effective_date,
    security_id,
    target_weight,
    shares * if(divisor is null, market_value / total_value, 1) as shares,
    price,
    fx_rate,
    valued.shares * price * fx_rate / total_value as weight,
    date >= fixing_date as is_fixed
from valued
