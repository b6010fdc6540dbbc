-- The value of each series' shares at each close: the sum of shares x price x FX. This is the largest sum of a run, so
-- a span takes its prices as a slice of one list a period, and the spans of a period are added one after another.
with spans as not materialized (
    select spans.*, priced.listing_no
    from {{ ref('share_spans') }} as spans
    inner join {{ ref('priced_securities') }} as priced
        on spans.market_id = priced.market_id and spans.security_id = priced.security_id
),

period_days as (
    select *, unnest(generate_series(period_day_no, last_day_no)) as day_no
    from (
        select market_id, period_day_no, max(last_day_no) as last_day_no
        from (
            select market_id, first_day_no as period_day_no, last_day_no from {{ ref('steps') }}
            union all
            select market_id, first_day_no - 1, first_day_no - 1 from {{ ref('steps') }}
            where kind = 'start'
        )
        group by all
    )
),

period_quotes as (
    select
        quotes.listing_no,
        period_days.period_day_no,
        min(quotes.day_no) as first_day_no,
        list(quotes.price * quotes.fx_rate order by quotes.day_no) as unit_values
    from period_days
    inner join {{ ref('quotes') }} as quotes
        on period_days.market_id = quotes.market_id and period_days.day_no = quotes.day_no
    group by all
),

member_days as (
    select
        spans.series_no,
        spans.period_day_no,
        unnest(generate_series(spans.from_day_no, spans.to_day_no)) as day_no,
        spans.shares * unnest(
            period_quotes.unit_values[
                spans.from_day_no - period_quotes.first_day_no + 1:spans.to_day_no - period_quotes.first_day_no + 1
            ]
        ) as value
    from (
        select * from spans
        where frozen_price is null
        order by series_no, period_day_no
    ) as spans
    left join
        period_quotes
        on spans.listing_no = period_quotes.listing_no and spans.period_day_no = period_quotes.period_day_no

    union all
    select spans.series_no, spans.period_day_no, quotes.day_no, spans.shares * (spans.frozen_price * quotes.fx_rate)
    from spans
    inner join {{ ref('quotes') }} as quotes
        on spans.listing_no = quotes.listing_no and quotes.day_no between spans.from_day_no and spans.to_day_no
    where spans.frozen_price is not null
)

select
    series_no,
    cast(day_no as integer) as day_no,
    period_day_no,
    {{ exact_sum('value') }} as market_value
from member_days
group by series_no, member_days.day_no, period_day_no
