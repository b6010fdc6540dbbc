select
    series.index_id,
    series.return_type,
    series.currency,
    series.market_id,
    series.treatment_id,
    periods.date as period_date,
    spans.security_id,
    first_days.date as valid_from,
    least(last_days.date, series.to_date) as valid_to,
    spans.shares_before,
    spans.shares,
    spans.frozen_price,
    spans.is_spin_off
from {{ ref('share_spans') }} as spans
inner join {{ ref('published_series') }} as series on spans.series_no = series.series_no
{% for days, day_no in [('periods', 'period_day_no'), ('first_days', 'from_day_no'), ('last_days', 'to_day_no')] %}
    inner join {{ ref('calculation_days') }} as {{ days }} on spans.{{ day_no }} = {{ days }}.day_no
{% endfor %}
-- As one condition, or the planner pairs every series with every day first.
where greatest(first_days.date, series.start_date) <= least(last_days.date, series.to_date)

-- An anchor can fall within a span, whose earlier days stay.
union all by name
select holdings.* exclude (published_in, superseded_in) replace (series.after_date as valid_to)
from {{ published(source('ledger', 'holdings')) }} as holdings
inner join (select distinct index_id, after_date from {{ ref('published_series') }}) as series
    on holdings.index_id = series.index_id
where
    holdings.valid_from <= series.after_date and holdings.valid_to > series.after_date
    and holdings.index_id in (select index_id from {{ ref('anchors') }})
