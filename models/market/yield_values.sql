{{ config(materialized='work_view') }}

-- Dividend yields over the last months, in a security's own currency.
-- With a drift, a dividend counts until its successor goes ex, which is the first from that many days before its
-- anniversary. Without a successor it counts until that many days after. A plain window is compared with 60 days.
with requests as (
    select
        *,
        cast(date - to_months(span) as date) as from_date,
        coalesce(drift, 60) as most_drift
    from {{ ref('field_requests') }}
    where source = 'dividend_yield'
),

last_closes as materialized (
    select
        requests.*,
        securities.security_id,
        prices.date as close_date,
        prices.close
    from requests
    cross join {{ ref('stg_securities') }} as securities
    asof inner join (
        select * from {{ ref('stg_prices') }}
        where exists (select 1 from requests)
    ) as prices on securities.security_id = prices.security_id and requests.date >= prices.date
),

dividends as (select * from {{ ref('stg_actions') }} where is_regular),

ex_dates as (
    select security_id, ex_date, lead(ex_date) over (partition by security_id order by ex_date) as next_ex_date
    from dividends
    group by security_id, ex_date
),

recent as (
    select
        last_closes.*,
        ex_dates.ex_date,
        max(ex_dates.ex_date) over (partition by last_closes.field_id, last_closes.date, last_closes.security_id)
            as last_ex_date,
        -- At most half the way to the next dividend, so that a monthly payer's is not taken for its neighbour's.
        cast(least(ex_dates.next_ex_date, last_closes.date) - ex_dates.ex_date as integer) // 2 as half_way,
        least(last_closes.most_drift, half_way) as leeway
    from last_closes
    inner join ex_dates
        on
            last_closes.security_id = ex_dates.security_id
            and last_closes.from_date - last_closes.most_drift < ex_dates.ex_date
            and last_closes.date >= ex_dates.ex_date
),

judged as materialized (
    select
        *,
        ex_date > from_date as is_in_window,
        ex_date + leeway > from_date and ex_date - leeway > last_ex_date - to_months(span) as is_current
    from recent
),

payments as (
    select
        judged.field_id,
        judged.date,
        judged.security_id,
        paid.action_no,
        paid.amount * {{ fx_rate('fx') }}
        * if(paid.price_currency = listings.currency, 1, {{ fx_rate('changeover') }}) as amount,
        paid.currency || ' to ' || listings.currency || ' on ' || (paid.ex_date - 1) as conversion,
        {{ product_of(
            'pow(changes.price_factor, if(changes.action_no > paid.action_no, 1, -1))', 'changes.action_no',
            'changes.action_no is not null'
        ) }} as price_factor,
        min(changes.missing_fx) as missing_fx
    from judged
    inner join dividends as paid on judged.security_id = paid.security_id and judged.ex_date = paid.ex_date
    {{ join_listing(ref('stg_listings'), 'listings', 'judged.security_id', 'judged.close_date') }}
    left join {{ ref('closing_fx') }} as fx
        on paid.currency = fx.from_currency and paid.price_currency = fx.to_currency and paid.ex_date - 1 = fx.date
    left join {{ ref('closing_fx') }} as changeover
        on
            paid.price_currency = changeover.from_currency and listings.currency = changeover.to_currency
            and paid.ex_date - 1 = changeover.date
    left join {{ ref('capital_changes') }} as changes
        on
            judged.security_id = changes.security_id
            and (changes.action_no > paid.action_no) = (changes.ex_date <= judged.close_date)
    where if(judged.drift is null, judged.is_in_window, judged.is_current)
    group by all
),

miscounts as (
    select field_id, date, security_id, count(*) filter (where is_in_window) as annual_dividends
    from judged
    where drift is null and span % 12 = 0
    group by field_id, date, security_id, span
    having count(*) filter (where is_current) = span // 12 and annual_dividends != span // 12
)

select
    field_id,
    date,
    security_id,
    min(if(payments.amount is null, payments.conversion, payments.missing_fx)) as missing_fx,
    miscounts.annual_dividends,
    {{ exact_sum('if(payments.action_no is null, 0, payments.amount * payments.price_factor)') }} / last_closes.close
        as number
from last_closes
left join payments using (field_id, date, security_id)
left join miscounts using (field_id, date, security_id)
group by field_id, date, security_id, last_closes.close, miscounts.annual_dividends
