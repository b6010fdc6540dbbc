-- The value of each series' shares at each close: the sum of shares x price x FX.
with member_days as (
    select
        spans.series_no,
        spans.period_day_no,
        spans.shares,
        spans.frozen_price,
        priced.listing_no,
        unnest(generate_series(spans.from_day_no, spans.to_day_no)) as day_no
    from {{ ref('share_spans') }} as spans
    inner join {{ ref('priced_securities') }} as priced
        on spans.market_id = priced.market_id and spans.security_id = priced.security_id
)

select
    member_days.series_no,
    cast(member_days.day_no as integer) as day_no,
    member_days.period_day_no,
    {{ exact_sum('member_days.shares * (coalesce(member_days.frozen_price, quotes.price) * quotes.fx_rate)') }} as market_value
from member_days
left join {{ ref('quotes') }} as quotes on member_days.listing_no = quotes.listing_no and member_days.day_no = quotes.day_no
group by member_days.series_no, member_days.day_no, member_days.period_day_no
