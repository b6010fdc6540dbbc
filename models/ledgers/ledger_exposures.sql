-- The basket's days before the start are kept too, for a run that resumes soon after it.
with days as (
    select
        overlay.*,
        lag({{ round_half_up('overlay.level', 'if(indices.carries_published, indices.level_places, null)') }})
            over by_day
            as previous_level,
        lag(overlay.basket_level) over by_day as previous_basket_level
    from {{ ref('overlay_levels') }} as overlay
    inner join {{ source('definition', 'indices') }} as indices on overlay.index_id = indices.index_id
    window by_day as (partition by overlay.series_no order by overlay.day_no)
)

select
    series.index_id,
    series.return_type,
    series.currency,
    days.date,
    {% for column in ['basket_level', 'volatility', 'exposure', 'level'] %}
        if(days.date <= series.last_date, days.{{ column }}, null) as {{ column }},
    {% endfor %}
    days.applied_exposure,
    days.rate_id,
    days.cash_rate,
    days.fee,
    days.year_fraction,
    days.previous_level,
    if(days.previous_level is null, null, days.previous_basket_level) as previous_basket_level
from days
inner join {{ ref('published_series') }} as series on days.series_no = series.series_no
where days.date > series.after_date and days.date <= series.to_date
