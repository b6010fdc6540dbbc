{{ config(materialized='work_view') }}

-- The annualised sample standard deviation of a security's last returns, in its own currency.
-- A few returns cannot show how often it has a close, so that is judged from the last 20 at least.
with requests as (
    select * from {{ ref('field_requests') }}
    where source = 'volatility'
),

closes as (
    select * from {{ ref('closes') }}
    where exists (select 1 from requests)
),

window_closes as (
    select
        requests.field_id,
        requests.date,
        requests.span,
        requests.has_simple_returns,
        securities.security_id,
        closes.close_no - requests.span as base_close_no,
        unnest(generate_series(greatest(closes.close_no - greatest(requests.span, 20), 1) + 1, closes.close_no))
            as close_no
    from requests
    cross join {{ ref('stg_securities') }} as securities
    asof inner join closes on securities.security_id = closes.security_id and requests.date >= closes.date
    where closes.close_no > requests.span
),

returns as (
    select
        window_closes.*,
        window_closes.close_no > window_closes.base_close_no as is_measured,
        closes.date - closes.previous_date as days,
        if(ex_closes.date is null, closes.previous_close, ex_closes.return_base)
        * if(changeovers.date is null, 1, changeovers.rate) as base,
        case
            when not is_measured then 0
            when base <= 0 then null
            when window_closes.has_simple_returns then closes.close / base - 1
            else ln(closes.close / base)
        end as period_return,
        coalesce(
            ex_closes.unconverted_currency || ' for an action on ',
            if(changeovers.rate is null, changeovers.old_currency || ' for the change of currency on ', null)
        ) || closes.date as missing_fx
    from window_closes
    inner join closes on window_closes.security_id = closes.security_id and window_closes.close_no = closes.close_no
    left join {{ ref('ex_closes') }} as ex_closes
        on closes.security_id = ex_closes.security_id and closes.date = ex_closes.date
    left join {{ ref('redenominations') }} as changeovers
        on closes.security_id = changeovers.security_id and closes.date = changeovers.date
),

moments as (
    select
        field_id,
        date,
        security_id,
        span,
        {{ exact_sum('period_return') }} as total,
        {{ exact_sum('period_return * period_return', bits=90) }} as total_squared,
        {{ returns_per_year('days') }} as returns_per_year,
        min(missing_fx) filter (where is_measured) as missing_fx
    from returns
    group by field_id, date, security_id, span
)

select
    field_id,
    date,
    security_id,
    missing_fx,
    sqrt(returns_per_year * abs(total_squared - total * total / span) / (span - 1)) as number
from moments
