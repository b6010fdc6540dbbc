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

-- The last close of each of the two companies, and the price and shares that its pending actions make of it.
closes as (
    select
        parties.market_id,
        parties.security_id,
        parties.party_id,
        closes.date,
        closes.close,
        listings.currency,
        {{ product_of('moves.price_after / moves.price_before', 'moves.action_no', 'moves.action_no is not null') }}
        * closes.close as theoretical_price,
        {{ product_of('changes.share_ratio', 'changes.action_no', 'changes.action_no is not null') }} as shares,
        -- The price of such a share is not known on the last day.
        coalesce(bool_or(moves.type = 'spin_off' and moves.ex_date > parties.date), false) as awaits_spin_off
    from (select *, unnest([security_id, other_security_id]) as party_id from mergers) as parties
    asof inner join (
        select * from {{ ref('stg_prices') }}
        where security_id in (select unnest([security_id, other_security_id]) from mergers)
    ) as closes on parties.party_id = closes.security_id and parties.date >= closes.date
    {{ join_listing(ref('stg_listings'), 'listings', 'parties.party_id', 'closes.date') }}
    left join {{ ref('action_moves') }} as moves
        on parties.party_id = moves.security_id and closes.date < moves.ex_date and parties.ex_date >= moves.ex_date
    left join {{ ref('capital_changes') }} as changes
        on moves.security_id = changes.security_id and moves.action_no = changes.action_no
    group by parties.market_id, parties.security_id, parties.party_id, closes.date, closes.close, listings.currency
)

select
    mergers.market_id,
    mergers.security_id,
    mergers.date,
    own.close + own.shares * (
        if(mergers.amount is null, 0, mergers.amount * {{ fx_rate('cash_fx') }})
        + if(mergers.ratio is null, 0, mergers.ratio * acquirer.theoretical_price * {{ fx_rate('stock_fx') }})
        - own.theoretical_price
    ) as price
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
where own.date < mergers.last_session and not own.awaits_spin_off and acquirer.awaits_spin_off is not true
