{{ config(materialized='work_view') }}

-- The level of each series on each day calculated, published or not.
with unrounded as (
    select
        baskets.*,
        if(overlays.series_no is null, baskets.basket_level, overlays.level) as unrounded_level
    from {{ ref('basket_levels') }} as baskets
    left join {{ ref('overlay_levels') }} as overlays
        on baskets.series_no = overlays.series_no and baskets.day_no = overlays.day_no

    union all by name
    select
        series_no,
        index_id,
        date,
        day_no,
        previous_date,
        day_no as period_day_no,
        basket_level as market_value,
        cast(0 as double) as level_adjustment,
        level as unrounded_level
    from {{ ref('overlay_levels') }}
    where not has_basket and not is_resumed
)

{{ with_published_levels('unrounded') }}
