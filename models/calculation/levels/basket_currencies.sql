-- The weight of each currency in a basket when a hedge reads it: the next day's first shares, at that close.
with asked as (
    select series.*, asked.date as asked_on, asked.day_no, next_day.previous_date as date, next_day.date as next_date
    from {{ ref('hedge_days') }} as asked
    inner join {{ source('definition', 'series') }} as series on asked.series_no = series.series_no
    inner join {{ ref('calculation_days') }} as next_day on asked.day_no + 1 = next_day.day_no
),

held as (
    select
        asked.series_no,
        asked.asked_on,
        spans.security_id,
        coalesce(quotes.close_date, asked.date) as close_date,
        if(spans.from_day_no = asked.day_no + 1, spans.shares_before, spans.shares)
        * (coalesce(spans.frozen_price, quotes.price) * quotes.fx_rate) as value
    from asked
    inner join {{ ref('share_spans') }} as spans
        on asked.series_no = spans.series_no and asked.day_no + 1 between spans.from_day_no and spans.to_day_no
    left join {{ ref('quotes') }} as quotes
        on spans.market_id = quotes.market_id and spans.security_id = quotes.security_id and asked.date = quotes.date
    where not spans.is_spin_off

    union all
    select
        asked.series_no,
        asked.asked_on,
        spans.security_id,
        coalesce(quotes.close_date, asked.date),
        if(spans.valid_from = asked.next_date, spans.shares_before, spans.shares)
        * (coalesce(spans.frozen_price, quotes.price) * quotes.fx_rate)
    from asked
    left join {{ ref('windows') }} as windows on asked.index_id = windows.index_id
    inner join {{ published(source('ledger', 'holdings')) }} as spans
        on {{ same_series('asked', 'spans') }} and asked.next_date between spans.valid_from and spans.valid_to
    left join {{ published(source('ledger', 'quotes')) }} as quotes
        on spans.market_id = quotes.market_id and spans.security_id = quotes.security_id and asked.date = quotes.date
    where not spans.is_spin_off and (windows.index_id is null or asked.date < windows.resume_date)
),

by_currency as (
    select
        held.series_no,
        held.asked_on as date,
        coalesce(units.major_currency, listings.currency) as currency,
        {{ exact_sum('held.value') }} as value
    from held
    {{ join_listing(ref('stg_listings'), 'listings', 'held.security_id', 'held.close_date') }}
    left join {{ ref('currency_units') }} as units on listings.currency = units.currency
    group by held.series_no, held.asked_on, coalesce(units.major_currency, listings.currency)
)

select by_currency.* exclude (value), by_currency.value / totals.value as weight
from by_currency
inner join
    (select series_no, date, {{ exact_sum('value') }} as value from by_currency group by series_no, date) as totals
    using (series_no, date)
