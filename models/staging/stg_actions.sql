-- The actions that move a price, in the order in which they compound, each with the first close that reflects it.
with actions as (
    select
        actions.*,
        case
            when regexp_full_match(upper(coalesce(isins.value, actions.given_id)), '[A-Z]{2}[A-Z0-9]{9}[0-9]')
                then upper(left(coalesce(isins.value, actions.given_id), 2))
            else 'unknown, as the isin is ' || isins.value
        end as isin_country,
        list_position(
            [
                'cash_dividend', 'special_dividend', 'spin_off', 'rights', 'buyback', 'split', 'capital_reduction',
                'stock_dividend'
            ],
            actions.type
        ) as type_order
    from {{ ref('stg_corporate_actions') }} as actions
    left join (select * from {{ ref('stg_attributes') }} where attribute = 'isin') as isins
        on actions.security_id = isins.security_id and actions.ex_date between isins.valid_from and isins.valid_to
),

-- Most ex-dates have a close of their own; only the others need a search.
off_market as (
    select distinct
        actions.security_id,
        actions.ex_date
    from actions
    anti join {{ ref('stg_prices') }} as prices
        on actions.security_id = prices.security_id and actions.ex_date = prices.date
),

next_closes as (
    select
        off_market.security_id,
        off_market.ex_date,
        min(prices.date) as date
    from off_market
    left join {{ ref('stg_prices') }} as prices
        on off_market.security_id = prices.security_id and off_market.ex_date < prices.date
    group by all
)

select
    actions.security_id,
    actions.ex_date,
    actions.action_id,
    actions.type,
    actions.ratio,
    actions.other_security_id,
    actions.price_currency,
    actions.country,
    coalesce(actions.isin_country, actions.country) as isin_country,
    actions.amount + if(actions.type = 'rights', coalesce(actions.dividend_disadvantage, 0), 0) as amount,
    coalesce(actions.currency, if(actions.type = 'spin_off', actions.other_currency, actions.price_currency))
        as currency,
    actions.other_currency,
    if(next_closes.security_id is null, actions.ex_date, next_closes.date) as priced_on,
    row_number() over (
        partition by actions.security_id
        order by actions.ex_date, actions.type_order, actions.other_security_id, actions.amount, actions.ratio
    ) as action_no
from actions
left join next_closes on actions.security_id = next_closes.security_id and actions.ex_date = next_closes.ex_date
where actions.type_order is not null
