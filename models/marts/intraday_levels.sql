{{ config(
    materialized='table_function',
    parameters=['price_quotes', 'fx_quotes'],
    contract={'enforced': false},
    persist_docs={'relation': false, 'columns': false}
) }}

-- Indicative levels on each series' next opening composition, from lists of {security_id, price} and {base, quote,
-- rate}. What the snapshot lacks falls back to the adjusted last close and the last fix, and a hedge keeps its premium.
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

overlays as materialized (
    select overlay.*, indices.level_places, indices.fx_places, indices.last_date
    from {{ published(ref('ledger_exposures')) }} as overlay
    inner join indices on overlay.index_id = indices.index_id and overlay.date > indices.last_date
),

given_parts as (
    select index_id, return_type, currency, date, last_date, fx_places, unnest(parts) as part from overlays
),

-- An underlying that has been restated or withdrawn since would show its correction as the day's move.
parts as materialized (
    select given_parts.*, closes.level = part.previous_level as is_current
    from given_parts
    asof left join (
        select * from {{ published(ref('ledger_levels')) }}
        where is_due and index_id in (select part.underlying_id from given_parts)
    ) as closes
        on
            part.underlying_id = closes.index_id and part.return_type = closes.return_type
            and part.currency = closes.currency and given_parts.last_date >= closes.date
),

hedges as (select index_id, return_type, currency, unnest(hedges) as hedge from overlays),

pairs as (
    select price_currency as from_currency, currency as to_currency from members
    union
    select part.currency, currency from parts
    union
    select hedge.currency, currency from hedges
),

rates as materialized (
    {{ best_rates(fixes='fixes', pairs='pairs', dates='dates', currency_units=ref('currency_units')) }}
),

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

baskets as materialized (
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

hedge_returns as (
    select
        hedges.index_id,
        hedges.return_type,
        hedges.currency,
        {{ exact_sum(hedge_gain('hedge', '1 / rates.rate')) }} as gain
    from hedges
    left join rates on hedges.hedge.currency = rates.from_currency and hedges.currency = rates.to_currency
    group by hedges.index_id, hedges.return_type, hedges.currency
),

levels_0 as (
    select
        index_id,
        return_type,
        currency,
        date,
        {{ round_half_up('basket_level', 'level_places') }} as level,
        members,
        quoted
    from baskets
    anti join overlays using (index_id, return_type, currency)
),

-- Each round adds the series whose underlyings all have a level by then. One that has no session yet keeps its last.
{% for n in range(1, most_layers() + 1) %}
    underlyings_{{ n }} as (
        select
            parts.index_id,
            parts.return_type,
            parts.currency,
            {{ exact_sum(
                'part.units * case
                    when part.underlying_id is null then own.basket_level
                    when parts.is_current is not true then null
                    when followed.date > parts.date then part.level * ' ~ fx_rate('rates', 'parts.fx_places') ~ '
                    else followed.level * ' ~ fx_rate('rates', 'parts.fx_places') ~ '
                end'
            ) }} as level,
            sum(coalesce(followed.members, 0)) as members,
            sum(coalesce(followed.quoted, 0)) as quoted
        from parts
        left join baskets as own on {{ same_series('parts', 'own') }}
        left join levels_{{ n - 1 }} as followed
            on
                part.underlying_id = followed.index_id and part.return_type = followed.return_type
                and part.currency = followed.currency
        left join rates on part.currency = rates.from_currency and parts.currency = rates.to_currency
        group by parts.index_id, parts.return_type, parts.currency
    ),

    levels_{{ n }} as materialized (
        select * from levels_{{ n - 1 }}
        union all
        select
            index_id,
            return_type,
            currency,
            date,
            {{ round_half_up('unrounded', 'level_places') }},
            members,
            quoted
        from (
            select
                overlay.index_id,
                overlay.return_type,
                overlay.currency,
                overlay.date,
                overlay.level_places,
                {{ overlay_level(
                    'overlay',
                    'overlay.previous_level',
                    'case when overlay.parts is not null then underlyings.level
                    when own.index_id is null then overlay.previous_basket_level else own.basket_level end',
                    'case when overlay.hedges is null then 0 else hedge_returns.gain end'
                ) }} as unrounded,
                cast(coalesce(own.members, 0) + coalesce(underlyings.members, 0) as bigint) as members,
                cast(coalesce(own.quoted, 0) + coalesce(underlyings.quoted, 0) as bigint) as quoted
            from overlays as overlay
            left join baskets as own on {{ same_series('overlay', 'own') }}
            left join underlyings_{{ n }} as underlyings on {{ same_series('overlay', 'underlyings') }}
            left join hedge_returns on {{ same_series('overlay', 'hedge_returns') }}
            anti join levels_{{ n - 1 }} as known on {{ same_series('overlay', 'known') }}
        )
        where unrounded > 0
    ){{ ',' if not loop.last }}
{% endfor %}

select index_id, return_type, currency, date, {{ as_decimal('level') }} as level, members, quoted
from levels_{{ most_layers() }}
