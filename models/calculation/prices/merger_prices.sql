-- What a merger's terms are worth on a member's last day, if it has stopped trading and its market values it so.
-- The price is for a share of its last close, in that close's currency.
with mergers as (
    select markets.market_id, mergers.*, days.previous_date as date, sessions.last_session
    from {{ source('definition', 'markets') }} as markets
    inner join {{ ref('priced_securities') }} as priced on markets.market_id = priced.market_id
    inner join {{ ref('stg_securities') }} as securities on priced.security_id = securities.security_id
    inner join {{ ref('stg_corporate_actions') }} as mergers
        on securities.security_id = mergers.security_id and securities.exit_date = mergers.ex_date
    inner join {{ ref('calendar_days') }} as days
        on markets.calendar_id = days.calendar_id and mergers.ex_date = days.date
    inner join {{ ref('exchange_days') }} as sessions
        on securities.calendar = sessions.calendar and days.previous_date = sessions.date
    where
        mergers.type = 'merger' and coalesce(mergers.amount, mergers.ratio) is not null
        and days.previous_date >= markets.merger_terms_from
        and days.previous_date <= (select until from {{ source('definition', 'load') }})
),

-- The last close of each of the two companies, and what its pending actions leave of it by the ex-date.
closes as (
    select
        parties.market_id,
        parties.security_id,
        parties.party_id,
        closes.date,
        closes.close,
        listings.currency,
        {{ product_of('moves.price_after / moves.price_before', 'moves.action_no', 'moves.action_no is not null') }}
            as price_factor
    from (select *, unnest([security_id, other_security_id]) as party_id from mergers) as parties
    asof inner join (
        select * from {{ ref('stg_prices') }}
        where security_id in (select unnest([security_id, other_security_id]) from mergers)
    ) as closes on parties.party_id = closes.security_id and parties.date >= closes.date
    {{ join_listing(ref('stg_listings'), 'listings', 'parties.party_id', 'closes.date') }}
    left join {{ ref('action_moves') }} as moves
        on parties.party_id = moves.security_id and closes.date < moves.ex_date and parties.ex_date >= moves.ex_date
    group by parties.market_id, parties.security_id, parties.party_id, closes.date, closes.close, listings.currency
)

select
    mergers.market_id,
    mergers.security_id,
    mergers.date,
    (
        if(mergers.amount is null, 0, mergers.amount * {{ fx_rate('cash_fx') }})
        + if(
            mergers.ratio is null, 0, mergers.ratio * acquirer.close * acquirer.price_factor * {{ fx_rate('stock_fx') }}
        )
    ) / own.price_factor as price
from mergers
{% for name, party in [('own', 'security_id'), ('acquirer', 'other_security_id')] %}
    left join closes as {{ name }}
        on
            mergers.market_id = {{ name }}.market_id and mergers.security_id = {{ name }}.security_id
            and mergers.{{ party }} = {{ name }}.party_id
{% endfor %}
{% for name, currency in [
    ('cash_fx', 'coalesce(mergers.currency, mergers.price_currency)'), ('stock_fx', 'acquirer.currency')
] %}
    left join {{ ref('closing_fx') }} as {{ name }}
        on
            {{ currency }} = {{ name }}.from_currency and own.currency = {{ name }}.to_currency
            and mergers.date = {{ name }}.date
{% endfor %}
where own.date < mergers.last_session
