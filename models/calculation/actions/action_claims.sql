-- What each of action_moves gives a holder, for each way of treating it: shares and cash for one share, and `growth`,
-- the shares that are worth as much after it.
with moves as (
    select priced.market_id, moves.*
    from {{ ref('action_moves') }} as moves
    inner join {{ ref('priced_securities') }} as priced on moves.security_id = priced.security_id
),

treated as (
    {{ treat_actions(
        'moves', source('definition', 'treatments'), source('definition', 'tax_rates'),
        source('input', 'withholding_tax')
    ) }}
),

dated as (
    select
        *,
        -- Dividends come first on their date, and are reinvested together.
        first(price_before) over on_date - list_sum(list(reinvested) over on_date) as price_ex_reinvested
    from treated
    window on_date as (partition by treatment_id, security_id, ex_date order by action_no)
)

select
    treatment_id,
    security_id,
    action_no,
    ex_date,
    priced_on,
    type,
    ratio,
    other_security_id,
    price_after / price_before as price_factor,
    holder_shares as shares,
    holder_cash as cash,
    if(is_dividend, 1 + reinvested / price_ex_reinvested, price_before / price_after) as growth,
    case when is_dividend or type = 'spin_off' then 1 when formula = 'divisor' then shares else growth end
        as fixing_factor,
    if(lacks_new_price, other_security_id, null) as unpriced_security_id,
    {{ action_fault(fx_date='ex_date - 1') }} as fault
from dated
