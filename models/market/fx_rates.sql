-- A rate for every date and every conversion a run can need: into index currencies, and an action's cash into its
-- security's currency.
with action_currencies as (
    select
        unnest([actions.currency, others.currency]) as from_currency,
        securities.currency as to_currency
    from {{ source('input', 'corporate_actions') }} as actions
    inner join {{ source('input', 'securities') }} as securities on actions.security_id = securities.security_id
    left join {{ source('input', 'securities') }} as others on actions.other_security_id = others.security_id
    union
    select actions.currency, others.currency
    from {{ source('input', 'corporate_actions') }} as actions
    inner join {{ source('input', 'securities') }} as others on actions.other_security_id = others.security_id
    union
    select currency, currency from {{ source('input', 'securities') }}
),

pairs as (
    select * from action_currencies
    union
    select action_currencies.from_currency, markets.currency
    from action_currencies
    cross join {{ source('definition', 'markets') }} as markets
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
