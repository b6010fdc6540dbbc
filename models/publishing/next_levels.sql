{{ config(meta={'is_verdict': true}) }}

-- How each published index would go on in this run, in words for its hold: its first new level, or the error that
-- would stop it before that. Without a new day, it is the level that it would go on from.
with indices as (
    select arrivals.*, series.series_no, series.return_type, series.currency, indices.level_places
    from {{ ref('arrivals') }} as arrivals
    inner join {{ source('definition', 'indices') }} as indices on arrivals.index_id = indices.index_id
    inner join {{ source('definition', 'series') }} as series on arrivals.index_id = series.index_id and series.is_lead
    where
        arrivals.index_id in (
            select index_id from {{ ref('level_differences') }}
            union all
            select index_id from {{ ref('anchors') }}
        )
),

levels as (
    select levels.series_no, levels.date, levels.level, levels.date > indices.published_until as is_new
    from indices
    inner join {{ ref('levels') }} as levels on indices.series_no = levels.series_no
    where levels.is_due and levels.date between indices.published_until and indices.last_date
    union all
    select indices.series_no, indices.resume_date, kept.level + coalesce(gaps.points, 0), false
    from indices
    inner join {{ published(source('ledger', 'levels')) }} as kept
        on {{ same_series('indices', 'kept') }} and indices.resume_date = kept.date
    left join {{ ref('anchor_gaps') }} as gaps on indices.series_no = gaps.series_no
    where indices.resume_date = indices.published_until and kept.level is not null
),

first_levels as (
    select * from levels
    qualify row_number() over (partition by series_no order by is_new desc, date asc, level asc) = 1
),

first_errors as (
    select index_id, min(date) as date, min(message) as message from {{ ref('findings') }}
    where severity = 'error'
    group by index_id
)

select
    indices.index_id,
    if(
        first_errors.index_id is not null and coalesce(first_errors.date <= first_levels.date, true),
        'it stops: ' || first_errors.message,
        if(first_levels.is_new, 'the next level is ', 'it goes on from ')
        || coalesce(
            printf('%.*f', indices.level_places, {{ round_half_up('first_levels.level', 'indices.level_places') }}),
            printf('%.12g', first_levels.level)
        )
        || ' (' || indices.return_type || ' ' || indices.currency || ', ' || first_levels.date || ')'
    ) as outlook
from indices
left join first_levels on indices.series_no = first_levels.series_no
left join first_errors on indices.index_id = first_errors.index_id
