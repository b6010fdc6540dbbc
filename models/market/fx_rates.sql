-- A rate for every date and every conversion a run can need: into index currencies, from an underlying's or a hedged
-- one too, and an action's cash into its security's currency.
with action_currencies as (
    select unnest([actions.currency, actions.other_currency]) as from_currency, listings.currency as to_currency
    from {{ ref('stg_corporate_actions') }} as actions
    inner join {{ ref('stg_listings') }} as listings on actions.security_id = listings.security_id
    union
    select currency, other_currency from {{ ref('stg_corporate_actions') }}
    where other_currency is not null
    union
    select listings.currency, others.currency
    from {{ ref('stg_listings') }} as listings
    inner join {{ ref('stg_listings') }} as others on listings.security_id = others.security_id
),

pairs as (
    select * from action_currencies
    union
    select action_currencies.from_currency, markets.currency
    from action_currencies
    cross join {{ source('definition', 'markets') }} as markets
    union
    select foreign_currencies.currency, series.currency
    from {{ source('definition', 'series') }} as series
    inner join {{ source('definition', 'overlays') }} as overlays on series.index_id = overlays.index_id
    cross join (
        select currency from {{ source('definition', 'markets') }}
        union
        select major_currency from {{ ref('currency_units') }}
        where currency in (select from_currency from action_currencies)
    ) as foreign_currencies
),

fixes as (
    select
        *,
        coalesce(source, 'close') as fx_source
    from {{ source('input', 'fx_rates') }}
    where date <= (select until from {{ source('definition', 'load') }})
),

dates as (
    select cast(unnest(generate_series(calendar_from, until + 92, interval 1 day)) as date) as date
    from {{ source('definition', 'load') }}
),

rates as (
    {{ best_rates(fixes='fixes', pairs='pairs', dates='dates', currency_units=ref('currency_units')) }}
)

select * from rates
