-- The underlying's days before the start are kept too, for a run that resumes soon after it.
with days as (
    select
        *,
        hedge_return - lag(if(is_reset, 0, hedge_return)) over (partition by series_no order by day_no) as hedge_change
    from {{ ref('overlay_levels') }}
)

select
    series.index_id,
    series.return_type,
    series.currency,
    days.date,
    {% for column in ['basket_level', 'volatility', 'exposure'] %}
        if(days.date <= series.last_date, days.{{ column }}, null) as {{ column }},
    {% endfor %}
    days.applied_exposure,
    days.rate_id,
    days.cash_rate,
    days.fee,
    days.year_fraction,
    days.previous_level,
    if(days.previous_level is null, null, days.previous_basket_level) as previous_basket_level,
    if(days.date <= series.last_date, days.level, null) as level,
    days.kind,
    days.cash_weight,
    days.decay,
    days.points,
    days.hedge_return,
    days.hedge_change,
    days.parts,
    days.hedges
from days
inner join {{ ref('published_series') }} as series on days.series_no = series.series_no
where days.date > series.after_date and days.date <= series.to_date
