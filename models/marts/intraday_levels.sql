{{ config(
    materialized='table_function',
    parameters=['price_quotes', 'fx_quotes'],
    contract={'enforced': false},
    persist_docs={'relation': false, 'columns': false}
) }}

-- Indicative levels on each series' next opening composition, from lists of {security_id, price} and {base, quote,
-- rate}.
-- What the snapshot lacks falls back to the adjusted last close and the last fix.
with indices as ({{ latest_publications(ref('ledger_publications')) }}
),

given as (select unnest(cast(price_quotes as struct(security_id varchar, price double)[]), recursive := true)),

-- Around a change of id, a quote may come under the old one or the new.
quotes as (
    select * from given
    union all
    select others.given_id, min(given.price)
    from given
    inner join {{ published(ref('ledger_identities')) }} as ids
        on given.security_id = ids.given_id and ids.valid_to = date '9999-12-31'
    inner join {{ published(ref('ledger_identities')) }} as others
        on ids.security_id = others.security_id and others.valid_to = date '9999-12-31'
    where others.given_id not in (select security_id from given)
    group by all
),

members as materialized (
    select
        members.*,
        indices.level_places,
        indices.price_places,
        indices.fx_places,
        case when members.frozen_price is null then quotes.price end as quote,
        listings.currency as price_currency
    from ({{ under_ids_of_the_day(ref('member_moves'), published(ref('ledger_identities'))) }}) as members
    inner join indices on members.index_id = indices.index_id and members.previous_date = indices.last_date
    left join quotes on members.security_id = quotes.security_id
    {{ join_listing(
        dated_securities(source('input', 'securities')), 'listings', 'members.security_id',
        'case when quotes.price is null then members.previous_date else members.date end'
    ) }}
    where members.market_value is null and members.date > (select min(last_date) from indices)
),

dates as (select date '9999-12-31' as date),

fixes as (
    select 'close' as fx_source, base, quote, max(date) as date, arg_max(rate, date) as rate
    from {{ source('input', 'fx_rates') }}
    where source is null and date <= (select max(until) from {{ ref('ledger_runs') }})
    group by all
    union all by name
    select
        'close' as fx_source,
        dates.date,
        unnest(cast(fx_quotes as struct(base varchar, quote varchar, rate double)[]), recursive := true)
    from dates
),

pairs as (select distinct price_currency as from_currency, currency as to_currency from members),

rates as ({{ best_rates(fixes='fixes', pairs='pairs', dates='dates', currency_units=ref('currency_units')) }}),

priced as (
    select
        members.*,
        members.quote is not null as is_quoted,
        case
            when is_quoted then {{ round_half_up('members.quote', 'members.price_places') }}
            else members.opening_price
        end as live_price,
        {{ fx_rate('rates', 'members.fx_places') }} as live_fx_rate
    from members
    left join rates on members.price_currency = rates.from_currency and members.currency = rates.to_currency
),

baskets as (
    select
        index_id,
        return_type,
        currency,
        date,
        level_places,
        {{ exact_sum(shares_at('priced', 'live_price') ~ ' * (live_price * live_fx_rate)') }} as value,
        {{ exact_sum('index_cash * live_fx_rate') }} as dividends,
        value / coalesce({{ divisor_at('value', 'dividends') }}, 1) - level_adjustment as basket_level,
        count(*) as members,
        count(*) filter (where is_quoted) as quoted
    from priced
    group by index_id, return_type, currency, date, level_places, divisor, cum_divisor, divisor_places, level_adjustment
),

levels as (
    select
        baskets.*,
        case
            when overlay.date is null then baskets.basket_level
            else overlay.previous_level * {{ overlay_growth(
            exposure='overlay.applied_exposure',
            basket_return='baskets.basket_level / overlay.previous_basket_level - 1',
            cash_rate='overlay.cash_rate',
            fee='overlay.fee',
            year_fraction='overlay.year_fraction'
        ) }}
        end as level
    from baskets
    left join {{ published(ref('ledger_exposures')) }} as overlay
        on {{ same_series('baskets', 'overlay') }} and baskets.date = overlay.date
)

select
    index_id,
    return_type,
    currency,
    date,
    {{ as_decimal(round_half_up('level', 'level_places')) }} as level,
    members,
    quoted
from levels
