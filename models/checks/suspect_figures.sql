{{ config(materialized='work_table') }}

-- What looks wrong with a security's closes, actions and FX rates, whoever uses them. A figure is in force from `date`
-- to `last_date`. Its `figure_date` goes into the finding's id, which is then the same for every index.
with markets as (select * from {{ source('definition', 'markets') }}),

-- The rates at which a security's actions are converted. An exit's terms are valued at the close before it.
conversions as (
    select
        markets.market_id,
        actions.*,
        least(days.previous_date, actions.ex_date - 1) as first_rate_date,
        if(actions.is_exit, days.previous_date, days.date) as date
    from (
        select security_id, ex_date, priced_on, is_regular, currency, price_currency, other_currency, false as is_exit
        from {{ ref('stg_actions') }}
        union all
        select security_id, ex_date, ex_date, false, currency, price_currency, null, true
        from {{ ref('stg_corporate_actions') }}
        anti join {{ ref('stg_actions') }} using (security_id, ex_date, type)
    ) as actions
    cross join markets
    inner join {{ ref('calendar_days') }} as days
        on markets.calendar_id = days.calendar_id and coalesce(actions.priced_on, actions.ex_date) = days.date
    where actions.currency != actions.price_currency or actions.other_currency != actions.price_currency
),

figures as (
    select
        * exclude (next_date),
        coalesce(next_date - 1, date '9999-12-31') as last_date,
        'control' as severity,
        'max_move' as rule
    from {{ ref('suspect_closes') }}
    where size > (select max_move from {{ ref('control_limits') }})

    union all by name
    select security_id, date, 'notice' as severity, rule, security_id || ': ' || message as message
    from {{ ref('data_anomalies') }}

    union all by name
    select
        market_id,
        security_id,
        min(date) as date,
        max(date) as last_date,
        'notice' as severity,
        'late_price' as rule,
        {{ late_close('security_id', 'close_date') }} as message
    from {{ ref('absences') }}
    group by market_id, security_id, close_date

    union all by name
    select markets.market_id, listings.security_id, rates.* exclude (fx_source, from_currency, to_currency)
    from {{ ref('fx_incidents') }} as rates
    inner join markets on rates.to_currency = markets.currency
    inner join {{ ref('stg_listings') }} as listings
        on rates.from_currency = listings.currency and rates.date between listings.valid_from and listings.valid_to
    inner join {{ ref('calendar_days') }} as days on markets.calendar_id = days.calendar_id and rates.date = days.date
    left join {{ ref('priced_securities') }} as priced
        on markets.market_id = priced.market_id and listings.security_id = priced.security_id
    where
        rates.fx_source in ('close', markets.fixing_fx_source)
        and (rates.severity = 'control' or (days.is_open and priced.security_id is not null))
)

select * replace (coalesce(last_date, date) as last_date), date as figure_date from figures

union all by name
select
    conversions.market_id,
    conversions.security_id,
    conversions.date,
    conversions.date as last_date,
    rates.date as figure_date,
    if(conversions.is_exit, conversions.date, null) as trade_date,
    conversions.is_regular as is_regular_dividend,
    rates.severity,
    rates.rule,
    rates.size,
    rates.message
from conversions
inner join {{ ref('fx_incidents') }} as rates
    on
        rates.from_currency in (conversions.currency, conversions.other_currency)
        and rates.to_currency in (conversions.price_currency, conversions.other_currency)
        and rates.date < coalesce(conversions.priced_on, conversions.ex_date)
        and conversions.first_rate_date <= rates.last_date
where rates.fx_source = 'close'

-- The first of a pair may be the wrong one, so it stops the index too, if both are known by then.
union all by name
select
    security_id,
    unnest([earlier_date, repeated.date]) as date,
    unnest([earlier_date, repeated.date]) as last_date,
    unnest(['early control', 'control']) as severity,
    'repeated_action' as rule,
    days as size,
    is_regular_dividend,
    message
from {{ ref('repeated_actions') }} as repeated
