-- The actions that move a price, in the order in which they compound, each with the first close that reflects it.
with actions as (
    select
        actions.*,
        case
            when regexp_full_match(upper(coalesce(isins.value, actions.given_id)), '[A-Z]{2}[A-Z0-9]{9}[0-9]')
                then upper(left(coalesce(isins.value, actions.given_id), 2))
            else 'unknown, as the isin is ' || isins.value
        end as isin_country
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
),

-- Few actions need the last close here: a bonus issue beside a rights issue, and any after a change of currency.
needing_close as (
    select security_id, ex_date from actions
    group by all
    having
        (bool_or(kind = 'rights') and bool_or(kind = 'split' and counts_new_shares)) or security_id in (
            select security_id from {{ ref('stg_listings') }}
            group by all
            having count(distinct currency) > 1
        )
),

cum_closes as (
    select actions.security_id, actions.ex_date, prices.close, listings.currency
    from needing_close as actions
    asof inner join (select * from {{ ref('stg_prices') }} semi join needing_close using (security_id)) as prices
        on actions.security_id = prices.security_id and actions.ex_date > prices.date
    {{ join_listing(ref('stg_listings'), 'listings', 'actions.security_id', 'prices.date') }}
),

-- The shares that one share becomes by rights that are worth taking up. Prices in other currencies are taken to be.
rights as (
    select
        actions.security_id,
        actions.ex_date,
        1 + max(actions.ratio) filter (where actions.kind = 'rights') as shares
    from actions
    inner join cum_closes on actions.security_id = cum_closes.security_id and actions.ex_date = cum_closes.ex_date
    where actions.kind in ('rights', 'dividend')
    group by actions.security_id, actions.ex_date, cum_closes.close
    having
        {{ exact_sum(
            'if(coalesce(actions.currency, actions.price_currency) = cum_closes.currency, '
            ~ 'actions.amount + coalesce(actions.dividend_disadvantage, 0), 0)'
        ) }} < cum_closes.close
)

select
    actions.security_id,
    actions.ex_date,
    actions.action_id,
    actions.type,
    actions.kind,
    actions.is_regular,
    -- A bonus issue comes after a rights issue of its date, so one for the shares held before both is converted.
    {% set ratio = "actions.ratio / if(actions.ratio_basis = 'before_rights', coalesce(rights.shares, 1), 1)" %}
    {{ ratio }} as ratio,
    if(actions.kind = 'split', {{ ratio }} + cast(actions.counts_new_shares as integer), null) as split_ratio,
    actions.ratio / if(actions.ratio_basis = 'before_rights', 1, coalesce(rights.shares, 1)) as other_ratio,
    actions.ratio_basis,
    coalesce(actions.tax_rate, if(actions.is_taxed, null, 0)) as tax_rate,
    actions.other_security_id,
    -- An action moves the last close, so it is worked out in that close's currency.
    coalesce(cum_closes.currency, actions.price_currency) as price_currency,
    actions.country,
    coalesce(actions.isin_country, actions.country) as isin_country,
    actions.amount + if(actions.kind = 'rights', coalesce(actions.dividend_disadvantage, 0), 0) as amount,
    coalesce(actions.currency, if(actions.type = 'spin_off', actions.other_currency, actions.price_currency))
        as currency,
    actions.other_currency,
    if(next_closes.security_id is null, actions.ex_date, next_closes.date) as priced_on,
    row_number() over (
        partition by actions.security_id
        order by actions.ex_date, actions.position, actions.other_security_id, actions.amount, actions.ratio
    ) as action_no
from actions
left join next_closes on actions.security_id = next_closes.security_id and actions.ex_date = next_closes.ex_date
left join cum_closes on actions.security_id = cum_closes.security_id and actions.ex_date = cum_closes.ex_date
left join rights
    on
        actions.security_id = rights.security_id and actions.ex_date = rights.ex_date
        and actions.kind = 'split' and actions.counts_new_shares
where actions.position is not null
