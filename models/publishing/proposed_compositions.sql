{{ config(materialized='work_view') }}

-- The closing compositions that this run would publish.
select
    series.index_id,
    series.return_type,
    series.currency,
    levels.date,
    spans.security_id,
    spans.shares,
    coalesce(spans.frozen_price, quotes.price) as price,
    quotes.fx_rate,
    spans.shares * (coalesce(spans.frozen_price, quotes.price) * quotes.fx_rate) / levels.market_value as weight
from {{ ref('levels') }} as levels
inner join {{ source('definition', 'series') }} as series on levels.series_no = series.series_no
inner join {{ ref('share_spans') }} as spans
    on
        levels.series_no = spans.series_no and levels.period_day_no = spans.period_day_no
        and levels.day_no between spans.from_day_no and spans.to_day_no
inner join {{ ref('quotes') }} as quotes
    on spans.market_id = quotes.market_id and spans.security_id = quotes.security_id and levels.day_no = quotes.day_no
where levels.is_due
