-- What each action does to a holding, for each way of treating it. Figures are for one share held at the previous
-- close, and run on through a day's actions, so the day's last row has the day's totals.
-- noqa: disable=PRS
with taxed as (
    {{ treat_actions(
        ref('action_prices'), source('definition', 'treatments'), source('definition', 'tax_rates'),
        source('input', 'withholding_tax')
    ) }}
),

-- The dividends of one date are reinvested together, from the price before the first.
dividend_dates as (
    select
        treatment_id,
        security_id,
        ex_date,
        min(action_no) - 1 as earlier_actions,
        arg_min(price_before, action_no) as cum_price,
        list(reinvested order by action_no) as dividends
    from taxed
    where is_dividend
    group by all
),

-- Under price weighting an action only moves the price that the divisor is set by.
price_paths as (
    select
        treatment_id,
        security_id,
        date,
        action_no,
    {% for name, dividend in [('gross', 'cash'), ('with_dividends', 'reinvested'), ('without_dividends', '0')] %}
        {% set cash = 'if(is_dividend, ' ~ dividend ~ ', coalesce(when_issued_cash, cash))' %}
        list({{ price_terms(cash) }}) over in_order as {{ name }}_so_far,
        {{ price_after_actions('previous_close', name ~ '_so_far') }} as price_{{ name }},
        price_{{ name }} - {{ price_after_actions('previous_close', name ~ '_so_far[:-2]') }}
            as move_{{ name }}{{ ',' if not loop.last }}
    {% endfor %}
    from taxed
    where is_price_weighted
    window in_order as (partition by treatment_id, security_id, date order by action_no)
),

factors as (
    select
        taxed.*,
        move_with_dividends - move_gross as price_weighted_loss,
        price_gross,
        cum_price - list_sum(dividends[:action_no - earlier_actions]) as price_ex_reinvested,
        case
            when is_price_weighted then 1
            when
                is_dividend
                and formula = 'standard'
                and dividend_formula = 'cum_price'
                and coalesce(reinvested != 0, true)
                then (price_ex_reinvested + reinvested) / price_ex_reinvested
            when is_dividend or kind = 'spin_off' then 1
            when kind in ('rights', 'buyback') then if(formula = 'divisor', 1 + new_shares, price_before / price_after)
            else split_ratio
        end as own_factor,
        case
            when formula != 'divisor' then 0
            when is_price_weighted then if(dividend_formula = 'ex_price', move_without_dividends, move_with_dividends)
            when kind in ('rights', 'buyback') then new_shares * cash
            when dividend_formula = 'ex_price' then 0
            else -reinvested
        end as own_cash,
        case
            when dividend_formula != 'ex_price' then 0
            when is_price_weighted then move_without_dividends - move_with_dividends
            else reinvested
        end as own_closing_cash
    from taxed
    left join price_paths using (treatment_id, security_id, date, action_no)
    left join dividend_dates using (treatment_id, security_id, ex_date)
),

days as (
    select
        treatment_id,
        security_id,
        date,
        [1] || list(own_factor order by action_no) as own_factors,
        list(if(is_dividend, 1, own_factor) order by action_no) as fixing_factors,
        list(own_closing_cash order by action_no) as closing_flows,
        list(own_cash order by action_no) as cash_flows,
        list(
            case
                when is_price_weighted then price_weighted_loss
                when not is_dividend then 0
                when own_factor = 1 then price_before - price_after - reinvested
                else price_before - price_after * own_factor
            end
            order by action_no
        ) as losses,
        -- One gap in the day's data leaves all of its figures open.
        bool_or(own_factor is null or own_cash is null or reinvested is null) as is_incomplete,
        last(coalesce(price_gross, price_after) order by action_no) as opening_price
    from factors
    group by all
)

select
    treatment_id,
    security_id,
    date,
    day_no,
    action_no,
    is_last,
    ex_date,
    action_id,
    type,
    ratio,
    holder_shares,
    holder_cash,
    other_security_id,
    previous_close,
    price_after,
    opening_price,
    own_cash != 0 or (formula = 'divisor' and own_closing_cash != 0) as moves_divisor,
    list_product(own_factors[:action_no]) as share_factor_before,
    list_product(fixing_factors[:action_no]) as fixing_factor,
    if(is_incomplete, null, list_product(own_factors[:action_no + 1])) as share_factor,
    -- Dividends that are reinvested at the close: in the member, or across the index.
    if(dividend_formula = 'ex_price', {{ per_opening_share('closing_flows[:action_no]', 'own_factors') }}, 0)
        as closing_cash,
    if(formula = 'divisor', 0, closing_cash) as ex_price_cash,
    if(formula = 'divisor', closing_cash, 0) as index_cash,
    fx_rate,
    {{ per_opening_share('losses[:action_no]', 'own_factors') }} as lost_cash,
    share_factor + ex_price_cash / if(is_ahead, opening_price, close) as factor,
    if(
        is_incomplete, null, {{ per_opening_share('cash_flows[:action_no]', 'own_factors') }} * previous_fx_rate
    ) as divisor_cash,
    coalesce({{ action_fault(fx_date='previous_date') }}, if(is_price_weighted and type = 'spin_off' and cash = 0, {
        'rule': 'bad_action',
        'message': other_security_id || ' has no price yet; the spin-off can give one as its amount'
    }, null)) as fault
from factors
inner join days using (treatment_id, security_id, date)
