{{ config(materialized='work_table') }}

-- Rates that jump or look inverted, and fixes that are late. Each is in force from `date` to `last_date`.
-- A source that fixes only now and then is compared with the day's closing rate.
with compared as (
    select
        rates.*,
        if(
            rates.fx_source = 'close',
            lag(rates.rate) over (partition by rates.fx_source, from_currency, to_currency order by date),
            if(rates.fixed_on = date, closing.rate, null)
        ) as previous_rate,
        max(rates.date) over (partition by rates.fx_source, from_currency, to_currency, rates.fixed_on) as last_date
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
)

select
    fx_source,
    from_currency,
    to_currency,
    date,
    if(fx_source = 'close', last_date, date) as last_date,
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
    max(rates.date) as last_date,
    'notice' as severity,
    'late_fx' as rule,
    'the rate from ' || from_currency || ' to ' || to_currency || ' has no fix for the day, so that of ' || fixed_on
    || ' is carried' as message
from rates
inner join {{ ref('exchange_days') }} as days on days.calendar = 'TARGET' and rates.date = days.date
where rates.fixed_on < rates.date and days.is_session and fx_source = 'close'
group by fx_source, from_currency, to_currency, fixed_on
