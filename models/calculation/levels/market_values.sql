-- The value of each series' shares at each close: the sum of shares x price x FX. This is the largest sum of a run, and
-- finding a row's group costs more than adding it. So a row is a block of days, with a column for each.
{% set width = 16 %}

with spans as materialized (
    select series_no, listing_no, frozen_price, period_day_no, from_day_no, to_day_no, shares
    from {{ ref('share_spans') }}
    inner join {{ ref('priced_securities') }} using (market_id, security_id)
),

-- Series with the same schedule and actions have the same spans, which are priced once.
span_days as (
    select
        *,
        cast(unnest(generate_series(from_day_no, to_day_no)) as integer) as day_no
    from (select distinct * exclude (series_no, shares) from spans)
),

blocks as (
    select
        listing_no,
        frozen_price,
        period_day_no,
        from_day_no,
        to_day_no,
        day_no - (day_no - period_day_no) % {{ width }} as first_day_no,
        max(day_no) as last_day_no,
        {% for day in range(width) %}
            any_value(if((day_no - period_day_no) % {{ width }} = {{ day }}, unit_value, null)) as unit_value_{{ day }},
        {% endfor %}
        -- A member is held all through a period, so just one of its spans has the first day of a block.
        if(from_day_no <= first_day_no, listing_no, null) as member_no
    from (
        select span_days.*, coalesce(span_days.frozen_price, quotes.price) * quotes.fx_rate as unit_value
        from span_days
        left join {{ ref('quotes') }} as quotes using (listing_no, day_no)
    )
    group by listing_no, frozen_price, period_day_no, from_day_no, to_day_no, first_day_no
),

totals as (
    select
        spans.series_no,
        spans.period_day_no,
        blocks.first_day_no,
        max(blocks.last_day_no) as last_day_no,
        [
            {% for day in range(width) %}
                {{ exact_sum('spans.shares * blocks.unit_value_' ~ day, terms='count(blocks.member_no)') }}
                {{- ',' if not loop.last }}
            {% endfor %}
        ] as market_values
    from spans
    left join ({{ looked_up('blocks') }}) as blocks
        on
            spans.listing_no = blocks.listing_no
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
