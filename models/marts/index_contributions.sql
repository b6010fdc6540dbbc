-- A day's move in index points. Each member's change in worth from close to close is cut at the open, and its parts
-- add up to it; the row without a security has what belongs to no member.
with days as not materialized (
    select
        today.index_id,
        today.return_type,
        today.currency,
        today.date,
        today.previous_date,
        yesterday.period_date as previous_period_date,
        coalesce(yesterday.divisor, 1) as previous_divisor,
        yesterday.level_adjustment - today.level_adjustment as level_adjustment,
        overlay.parts,
        -- Under an overlay the underlying's points count at the exposure.
        coalesce(
            overlay.previous_level * overlay.applied_exposure * coalesce(overlay.decay, 1)
            / overlay.previous_basket_level,
            1
        ) as underlying_scale,
        underlying_scale * case
            when overlay.parts is not null and overlay.parts[1].underlying_id is null then overlay.parts[1].units
            else 1
        end as basket_scale,
        coalesce(
            overlay.previous_level
            * ({{ cash_return('overlay') }} * overlay.year_fraction + coalesce(overlay.hedge_change, 0)),
            0
        ) as interest_and_hedge,
        coalesce(
            overlay.previous_level * (overlay.fee * overlay.year_fraction + (1 - coalesce(overlay.decay, 1)))
            + coalesce(overlay.points, 0),
            0
        ) as overlay_fee,
        -- A step may start from the rounded level. A hedge starts anew only with the month.
        case
            when overlay.kind = 'currency_hedge' and month(today.date) = month(today.previous_date) then 0
            else coalesce(overlay.previous_level - previous_overlay.level, 0)
        end as carried_rounding
    from {{ published(ref('ledger_levels')) }} as today
    inner join {{ published(ref('ledger_levels')) }} as yesterday
        on {{ same_series('today', 'yesterday') }} and today.previous_date = yesterday.date
    left join {{ published(ref('ledger_exposures')) }} as overlay
        on {{ same_series('today', 'overlay') }} and today.date = overlay.date
    left join {{ published(ref('ledger_exposures')) }} as previous_overlay
        on {{ same_series('today', 'previous_overlay') }} and today.previous_date = previous_overlay.date
    where today.market_value is not null
),

parts as (
    select
        index_id,
        return_type,
        currency,
        date,
        security_id,
        shares_before * (previous_price * previous_fx_rate) / coalesce(opening_divisor, 1) as rebalancing,
        shares * (opening_price * previous_fx_rate) / coalesce(divisor, 1) as opening_worth,
        opening_worth / (1 - fee_rate) - rebalancing as actions,
        -opening_worth * fee_rate / (1 - fee_rate) as fees,
        shares * (price - opening_price) * previous_fx_rate / coalesce(divisor, 1) as price,
        shares * member_moves.price * (fx_rate - previous_fx_rate) / coalesce(divisor, 1) as fx,
        -shares_before * lost_cash * previous_fx_rate / coalesce(divisor, 1) as own_actions
    from {{ ref('member_moves') }} as member_moves

    union all by name
    select
        days.index_id,
        days.return_type,
        days.currency,
        days.date,
        members.security_id,
        -members.shares
        * (coalesce(members.frozen_price, quotes.price) * quotes.fx_rate)
        / days.previous_divisor as rebalancing
    -- As in member_days, but an outer join keeps the order, so that only the days asked for are spelt out.
    from (
        select days.*, runs.run_id
        from days
        inner join {{ ref('published_days') }} as runs
            on
                days.index_id = runs.index_id
                and days.previous_date > runs.after_date and days.previous_date <= runs.to_date
    ) as days
    left join {{ published(ref('ledger_holdings')) }} as members
        on
            {{ same_series('days', 'members') }} and days.previous_period_date = members.period_date
            and days.previous_date between members.valid_from and members.valid_to
    left join {{ ref('ledger_quotes') }} as quotes
        on
            members.market_id = quotes.market_id and members.security_id = quotes.security_id
            and days.previous_date = quotes.date and {{ is_in_force('quotes', 'days.run_id') }}

    union all by name
    select
        changes.index_id,
        changes.return_type,
        changes.currency,
        changes.date,
        changes.security_id,
        changes.gap / days.previous_divisor as own_actions
    from {{ published(ref('ledger_share_changes')) }} as changes
    inner join days on {{ same_series('changes', 'days') }} and changes.date = days.date
    where changes.gap is not null

    union all by name
    select
        index_id,
        return_type,
        currency,
        date,
        part.underlying_id as security_id,
        true as is_underlying,
        part.units * (part.level - part.previous_level) * part.previous_fx_rate as price,
        part.units * part.level * (part.fx_rate - part.previous_fx_rate) as fx
    from (select index_id, return_type, currency, date, unnest(parts) as part from days)
    where part.underlying_id is not null

    -- A transaction fee, and the gap to an exit's terms, are in the members' new shares. Here they get their own names.
    union all by name
    select
        days.index_id,
        days.return_type,
        days.currency,
        days.date,
        -steps.fee / coalesce(steps.divisor_before, 1) as fees,
        steps.gap / coalesce(steps.divisor_before, 1) as actions,
        -fees - actions as rebalancing
    from days
    left join {{ published(ref('ledger_steps')) }} as steps
        on {{ same_series('days', 'steps') }} and days.previous_date = steps.close_date
),

totals as (
    select
        index_id,
        return_type,
        currency,
        date,
        security_id,
        is_underlying,
    {% for part in ['price', 'fx', 'actions', 'fees', 'rebalancing', 'own_actions'] %}
        {{ exact_sum('coalesce(' ~ part ~ ', 0)') }} as {{ part }}{{ ',' if not loop.last }}
    {% endfor %}
    from parts
    group by index_id, return_type, currency, date, security_id, is_underlying
),

scaled as (
    select
        totals.index_id,
        totals.return_type,
        totals.currency,
        totals.date,
        totals.security_id,
        case when totals.is_underlying then days.underlying_scale else days.basket_scale end as scale,
        totals.price * scale as price,
        totals.fx * scale as fx,
        totals.actions * scale as actions,
        totals.fees * scale - case when totals.security_id is null then days.overlay_fee else 0 end as fees,
        totals.rebalancing * scale as rebalancing,
        case
            when totals.security_id is null then 0
            else (totals.price + totals.fx + totals.fees + totals.own_actions) * scale
        end as own_part,
        case
            when totals.security_id is not null then 0
            else days.interest_and_hedge + days.level_adjustment * scale + days.carried_rounding
        end as other
    from totals
    inner join days on {{ same_series('totals', 'days') }} and totals.date = days.date
),

lasting_rows as (
    select
        * exclude (own_part, scale),
        price + fx + actions + fees + rebalancing + other as total,
        -- What no member earned by itself belongs to the index as a whole. The sum is in fixed point, as in exact_sum.
        case
            when security_id is not null then own_part
            else cast(sum(try_cast((total - own_part) * pow(2, 70) as hugeint))
                over (partition by index_id, return_type, currency, date)
            as double) / pow(2, 70)
        end as earned
    from scaled
)

{{ under_ids_of_the_day('lasting_rows', published(ref('ledger_identities'))) }}
