-- The value of each series' shares at each close: the sum of shares x price x FX. This is the largest sum of a run, and
-- finding a row's group costs more than adding it. So a row is a block of days, with a column for each.
-- Nulls would slow it too: a day outside a span has the price 0, and an unknown price is NaN, which voids its day.
{% set width = 16 %}

with spans as materialized (
    select
        series_no,
        frozen_price,
        period_day_no,
        from_day_no,
        to_day_no,
        {{ in_fixed_point('shares') }} as scaled,
        -- Unknown shares get an unknown price in their place, so as to spare the days outside their span.
        if(isfinite(scaled), listing_no, 0) as priced_as,
        if(isfinite(scaled), scaled, 1) as units
    from {{ ref('share_spans') }}
    inner join {{ ref('priced_securities') }} using (market_id, security_id)
),

-- Series with the same schedule and actions have the same spans, which are priced once.
span_days as (
    select
        *,
        cast(unnest(generate_series(from_day_no, to_day_no)) as integer) as day_no
    from (select distinct priced_as, frozen_price, period_day_no, from_day_no, to_day_no from spans)
),

priced_days as (
    select
        span_days.*,
        (span_days.day_no - span_days.period_day_no) % {{ width }} as place,
        coalesce(coalesce(span_days.frozen_price, quotes.price) * quotes.fx_rate, 'nan') as unit_value
    from span_days
    left join {{ ref('quotes') }} as quotes
        on span_days.priced_as = quotes.listing_no and span_days.day_no = quotes.day_no
),

blocks as (
    select
        priced_as,
        frozen_price,
        period_day_no,
        from_day_no,
        to_day_no,
        day_no - place as first_day_no,
        {% for day in range(width) %}
            sum(if(place = {{ day }}, unit_value, 0)) as unit_value_{{ day }},
        {% endfor %}
        max(day_no) as last_day_no
    from priced_days
    group by priced_as, frozen_price, period_day_no, from_day_no, to_day_no, first_day_no
),

totals as (
    select
        spans.series_no,
        spans.period_day_no,
        blocks.first_day_no,
        max(blocks.last_day_no) as last_day_no,
        [
            {% for day in range(width) %}
                {{ fixed_point_sum('spans.units * blocks.unit_value_' ~ day) }}{{ ',' if not loop.last }}
            {% endfor %}
        ] as market_values
    from spans
    left join ({{ looked_up('blocks') }}) as blocks
        on
            spans.priced_as = blocks.priced_as
            and spans.frozen_price is not distinct from blocks.frozen_price
            and spans.period_day_no = blocks.period_day_no
            and spans.from_day_no = blocks.from_day_no
            and spans.to_day_no = blocks.to_day_no
    group by spans.series_no, spans.period_day_no, blocks.first_day_no
)

select
    series_no,
    cast(unnest(generate_series(first_day_no, last_day_no)) as integer) as day_no,
    period_day_no,
    unnest(market_values[:last_day_no - first_day_no + 1]) as market_value
from totals
