-- What each action does to a holding, for each way of treating it. Figures are for one share held at the previous
-- close, and run on through a day's actions, so the day's last row has the day's totals.
with taxed as (
    select
        treatments.* exclude (market_id),
        actions.*,
        {{ is_dividend('actions.type') }} as is_dividend,
        case
            when not is_dividend then 0
            when actions.type = 'cash_dividend' and not treatments.takes_regular_dividends then 0
            when treatments.is_taxed then actions.cash * (1 - coalesce(own_tax.rate, tax.rate))
            else actions.cash
        end as reinvested,
        -- Rights and buybacks that nobody would take up leave the price as it is.
        case
            when actions.price_after = actions.price_before then 0
            when actions.type = 'rights' then actions.ratio
            when actions.type = 'buyback' then -actions.ratio
            else 0
        end as new_shares
    from {{ ref('action_prices') }} as actions
    inner join {{ source('definition', 'treatments') }} as treatments on actions.market_id = treatments.market_id
    asof left join {{ source('definition', 'tax_rates') }} as own_tax
        on treatments.treatment_id = own_tax.treatment_id and actions.country = own_tax.country and actions.ex_date >= own_tax.valid_from
    asof left join {{ source('input', 'withholding_tax') }} as tax
        on actions.country = tax.country and actions.ex_date >= tax.valid_from
),

factors as (
    select
        *,
        -- The dividends of one date are reinvested together, from the price before the first.
        first(price_before) over same_date - list_sum(list(reinvested) over same_date) as price_ex_reinvested,
        case
            when is_dividend and formula = 'standard' and dividend_formula = 'cum_price' and reinvested is distinct from 0
                then (price_ex_reinvested + reinvested) / price_ex_reinvested
            when is_dividend or type = 'spin_off' then 1
            when type in ('rights', 'buyback') then if(formula = 'divisor', 1 + new_shares, price_before / price_after)
            else {{ split_ratio('type', 'ratio') }}
        end as own_factor,
        case
            when formula != 'divisor' then 0
            when type in ('rights', 'buyback') then new_shares * cash
            else -reinvested
        end as own_cash
    from taxed
    window same_date as (partition by treatment_id, security_id, date, ex_date order by action_no)
),

compounded as (
    select
        *,
        list(own_factor) over so_far as own_factors,
        list_product(list_prepend(1, own_factors[:-2])) as share_factor_before,
        list_product(own_factors) as share_factor,
        list_product(list(if(is_dividend, 1, own_factor)) over so_far) as fixing_factor,
        -- One gap in the day's data leaves all of its figures open.
        bool_or(own_factor is null or own_cash is null or reinvested is null) over whole_day as is_incomplete,
        last(price_after) over whole_day as opening_price,
        action_no = last(action_no) over whole_day as is_last
    from factors
    window
        so_far as (partition by treatment_id, security_id, date order by action_no),
        whole_day as (
            partition by treatment_id, security_id, date order by action_no
            rows between unbounded preceding and unbounded following
        )
)

select
    treatment_id,
    market_id,
    security_id,
    date,
    day_no,
    cast(row_number() over so_far as integer) as action_no,
    is_last,
    ex_date,
    type,
    ratio,
    other_security_id,
    opening_price,
    share_factor_before,
    fixing_factor,
    own_cash != 0 as moves_divisor,
    if(is_incomplete, null, share_factor) as share_factor,
    list_sum(list(if(dividend_formula = 'ex_price', reinvested * share_factor_before, 0)) over so_far) as ex_price_cash,
    if(is_incomplete, null, share_factor + ex_price_cash / if(is_ahead, opening_price, close)) as factor,
    if(is_incomplete, null, list_sum(list(own_cash * share_factor_before) over so_far) * previous_fx_rate) as divisor_cash,
    case
        when cash is null and {{ split_ratio('type', 'ratio') }} is null and (not is_dividend or reinvested is null)
            then { 'rule': 'missing_fx', 'message': 'no FX rate from ' || cash_currency || ' to ' || price_currency || ' on ' || previous_date }
        when reinvested is null
            then { 'rule': 'missing_tax', 'message': 'no withholding tax rate for ' || coalesce('country ' || country, 'a security without a country') }
        when price_after <= 0 and type != 'spin_off'
            then { 'rule': 'bad_action', 'message': 'it leaves nothing of the previous close of ' || previous_close }
    end as fault
from compounded
window so_far as (partition by treatment_id, security_id, date order by compounded.action_no)
