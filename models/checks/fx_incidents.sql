{{ config(materialized='work_table') }}

-- Rates that jump or look inverted, and fixes that are late, for each security that is converted by them.
-- A source that fixes only now and then is compared with the day's closing rate.
with compared as (
    select
        rates.*,
        if(
            rates.fx_source = 'close',
            lag(rates.rate) over (partition by rates.fx_source, from_currency, to_currency order by date),
            if(rates.fixed_on = date, closing.rate, null)
        ) as previous_rate
    from {{ ref('fx_rates') }} as rates
    left join {{ ref('closing_fx') }} as closing using (from_currency, to_currency, date)
    where from_currency != to_currency and date <= (select until from {{ source('definition', 'load') }})
),

rates as (
    select
        *,
        abs(rate / previous_rate - 1) as move,
        move > 0.04 and abs(rate * previous_rate - 1) < 0.01 as is_inverse
    from compared
),

events as (
    select
        fx_source,
        from_currency,
        to_currency,
        date,
        'control' as severity,
        'max_fx_move' as rule,
        if(is_inverse, cast('infinity' as double), move) as size,
        format(
            'the {}rate from {} to {} is {:.6g} {} {:.6g}: ',
            if(fx_source = 'close', '', fx_source || ' '), from_currency, to_currency, rate,
            if(fx_source = 'close', 'after', 'beside a closing rate of'), previous_rate
        ) || if(
            is_inverse or abs(rate * previous_rate - 1) < move / (1 + move) / 5,
            'a fix looks inverted. fx_rates gives the units of quote for one base',
            format('a move of {:+.0f}%, so a fix may be wrong', 100 * (rate / previous_rate - 1))
        ) as message
    from rates
    where is_inverse or move > (select max_fx_move from {{ ref('control_limits') }})

    union all by name
    select
        fx_source,
        from_currency,
        to_currency,
        min(rates.date) as date,
        'notice' as severity,
        'late_fx' as rule,
        'the rate from ' || from_currency || ' to ' || to_currency || ' has no fix for the day, so that of ' || fixed_on
        || ' is carried' as message
    from rates
    inner join {{ ref('exchange_days') }} as days on days.calendar = 'TARGET' and rates.date = days.date
    where rates.fixed_on < rates.date and days.is_session and fx_source = 'close'
    group by fx_source, from_currency, to_currency, fixed_on
)

select priced.market_id, priced.security_id, events.* exclude (fx_source, from_currency, to_currency)
from {{ ref('priced_securities') }} as priced
inner join {{ source('definition', 'markets') }} as markets on priced.market_id = markets.market_id
inner join {{ ref('stg_listings') }} as listings on priced.security_id = listings.security_id
inner join events
    on
        listings.currency = events.from_currency and markets.currency = events.to_currency
        and events.date between listings.valid_from and listings.valid_to
inner join {{ ref('calendar_days') }} as days on markets.calendar_id = days.calendar_id and events.date = days.date
where events.fx_source in ('close', markets.fixing_fx_source) and (days.is_open or events.severity = 'control')
