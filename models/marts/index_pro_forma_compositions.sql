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
    where triggers is not null and removal is null
),

markets as (
    select
        holdings.index_id,
        holdings.return_type,
        holdings.currency,
        holdings.period_date,
        holdings.market_id,
        max(case when indices.is_price_weighted then holdings.shares end) as common_shares
    from {{ published(ref('ledger_holdings')) }} as holdings
    inner join
        ({{ latest_publications(ref('ledger_publications')) }}) as indices
        on holdings.index_id = indices.index_id
    group by all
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

series_days as (
    select
        levels.*,
        markets.market_id,
        markets.common_shares,
        days.run_id
    from {{ published(ref('ledger_levels')) }} as levels
    inner join markets on {{ same_series('levels', 'markets') }} and levels.period_date = markets.period_date
    {{ join_run(ref('published_days'), 'levels') }}
    where levels.is_due
),

chosen as (
    select
        series_days.*,
        waiting.selection_date,
        waiting.fixing_date,
        waiting.effective_date,
        waiting.security_id,
        waiting.target_weight
    from waiting
    inner join series_days
        on
            waiting.index_id = series_days.index_id
            and waiting.date = series_days.date
            and coalesce(waiting.return_type = series_days.return_type, true)
            and coalesce(waiting.currency = series_days.currency, true)
),

changed as (
    select
        chosen.* replace (coalesce(changes.security_id, chosen.security_id) as security_id),
        coalesce(changes.fixed_security_id, chosen.security_id) as fixed_security_id,
        coalesce(changes.growth, 1) as growth,
        coalesce(changes.is_merged, false) as is_merged
    from chosen
    left join {{ published(ref('ledger_pending_changes')) }} as changes
        on
            {{ same_series('chosen', 'changes') }} and chosen.selection_date = changes.selection_date
            and chosen.date between changes.valid_from and coalesce(changes.valid_to, chosen.date)
            and chosen.security_id = changes.chosen_security_id and changes.target_weight is null
    where changes.has_left is not true

    union all by name
    select
        chosen.*,
        changes.security_id,
        changes.target_weight,
        changes.fixed_security_id,
        changes.growth,
        changes.is_merged
    from (select distinct * exclude (security_id, target_weight) from chosen) as chosen
    inner join {{ published(ref('ledger_pending_changes')) }} as changes
        on
            {{ same_series('chosen', 'changes') }} and chosen.selection_date = changes.selection_date
            and chosen.date between changes.valid_from and coalesce(changes.valid_to, chosen.date)
    where changes.target_weight is not null and not changes.has_left
),

reviews as (
    select
        index_id,
        return_type,
        currency,
        review_date as selection_date,
        fixing_date,
        effective_date,
        coalesce(list(security_id) filter (where removal is not null), []) as removed_ids
    from {{ published(ref('ledger_reviews')) }}
    where is_active
    group by all
),

places as (
    select changed.*, least(changed.date, changed.fixing_date) as priced_on
    from changed
    left join reviews on {{ same_series('changed', 'reviews') }} and changed.selection_date = reviews.selection_date
    where not coalesce(list_contains(reviews.removed_ids, changed.security_id), false)
),

fixed_members as (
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
        coalesce(any_value(places.common_shares), {{ exact_sum(
            'places.target_weight * coalesce(fixed.fixed_value, places.market_value)
            / case
                when places.fixed_security_id is null then 1
                else fixing.price * fixing.fixing_fx_rate
            end * places.growth'
        ) }}) as shares
    from places
    {{ join_quote(ref('ledger_quotes'), 'fixing', 'places', 'places.priced_on', 'places.fixed_security_id') }}
    {{ join_quote(ref('ledger_quotes'), 'today', 'places', 'places.date') }}
    left join {{ published(ref('ledger_levels')) }} as fixed
        on
            {{ same_series('places', 'fixed') }}
            and case when places.date >= places.fixing_date then places.fixing_date end = fixed.date
    group by
        places.index_id, places.return_type, places.currency, places.date, places.selection_date, places.fixing_date,
        places.effective_date, places.security_id, places.market_value, places.divisor, today.price, today.fx_rate
    having not bool_and(places.is_merged)
),

-- A review leaves as they are the holdings that it neither removes nor weights anew.
kept_members as (
    select
        held.index_id,
        held.return_type,
        held.currency,
        held.date,
        reviews.selection_date,
        reviews.fixing_date,
        reviews.effective_date,
        held.security_id,
        held.market_value,
        held.divisor,
        coalesce(held.frozen_price, today.price) as price,
        today.fx_rate,
        reviewed.target_weight,
        held.shares
    from reviews
    inner join {{ ref('member_days') }} as held
        on
            {{ same_series('reviews', 'held') }} and held.date between reviews.selection_date
            and reviews.effective_date - 1
    {{ join_quote(ref('ledger_quotes'), 'today', 'held', 'held.date') }}
    left join {{ published(ref('ledger_reviews')) }} as reviewed
        on
            {{ same_series('reviews', 'reviewed') }} and reviews.selection_date = reviewed.review_date
            and held.security_id = reviewed.security_id
    anti join fixed_members as fixed
        on
            {{ same_series('held', 'fixed') }} and held.date = fixed.date and held.security_id = fixed.security_id
            and reviews.selection_date = fixed.selection_date
    where
        held.is_due
        and (
            not list_contains(reviews.removed_ids, held.security_id)
            or held.frozen_price is not null or today.is_insolvent
        )
),

members as (
    select *, false as is_kept from fixed_members
    union all by name
    select *, true as is_kept from kept_members
),

totals as (
    {{ with_totals(
        'members',
        group_by=['index_id', 'return_type', 'currency', 'date', 'effective_date'],
        order_by='security_id',
        sums={
            'fixed_value': 'case when not is_kept then shares * price * fx_rate else 0 end',
            'kept_value': 'case when is_kept then shares * price * fx_rate else 0 end'
        }
    ) }}
),

-- The standard formula scales the new shares to the index's value, or without any, those that are kept.
scaled as (
    select
        *,
        shares * case
            when divisor is not null then 1
            when not is_kept then (market_value - kept_value) / fixed_value
            when fixed_value = 0 then market_value / kept_value
            else 1
        end as new_shares
    from totals
),

lasting_rows as (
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
        new_shares as shares,
        price,
        fx_rate,
        new_shares * price * fx_rate / case when divisor is null then market_value else fixed_value + kept_value end
            as weight,
        date >= fixing_date as is_fixed
    from scaled
)

{{ with_names('lasting_rows', published(ref('ledger_identities')), source('input', 'securities')) }}
