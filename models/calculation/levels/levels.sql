{{ config(materialized='work_view') }}

-- The level of each series on each day calculated, published or not.
select
    baskets.*,
    if(overlay.index_id is null, baskets.basket_level, overlay_levels.level) as unrounded_level,
    {{ round_half_up('coalesce(overrides.value, unrounded_level)', 'indices.level_places') }} as level,
    baskets.date between indices.start_date and windows.last_date
    and (skipped.date is null or overrides.date is not null) as is_due
from {{ ref('basket_levels') }} as baskets
inner join {{ source('definition', 'indices') }} as indices on baskets.index_id = indices.index_id
inner join {{ ref('windows') }} as windows on baskets.index_id = windows.index_id
left join {{ source('definition', 'volatility_targets') }} as overlay on baskets.index_id = overlay.index_id
left join {{ ref('overlay_levels') }} as overlay_levels
    on baskets.series_no = overlay_levels.series_no and baskets.day_no = overlay_levels.day_no
left join {{ ref('skipped_days') }} as skipped on baskets.index_id = skipped.index_id and baskets.date = skipped.date
left join (
    select series.series_no, overrides.date, overrides.value
    from {{ source('input', 'overrides') }} as overrides
    inner join {{ source('definition', 'series') }} as series on overrides.index_id = series.index_id and series.is_lead
    where overrides.security_id is null
) as overrides on baskets.series_no = overrides.series_no and baskets.date = overrides.date
