{{ config(materialized='work_table') }}

-- Levels that move too far in a day, whatever the cause, and level adjustments that change by too much.
with levels as (
    select series_no, date, level, level_adjustment from {{ ref('levels') }}
    where is_due

    union all
    select
        series.series_no,
        max(published.date),
        cast(arg_max(published.level, published.date) as double),
        arg_max(published.level_adjustment, published.date)
    from {{ published(source('ledger', 'levels')) }} as published
    inner join {{ source('definition', 'series') }} as series on {{ same_series('published', 'series') }}
    inner join {{ ref('windows') }} as windows on series.index_id = windows.index_id
    where published.is_due and published.date <= windows.resume_date
    group by series.series_no
),

changes as (
    select
        *,
        lag(level) over by_date as previous_level,
        lag(level_adjustment) over by_date as previous_adjustment
    from levels
    window by_date as (partition by series_no order by date)
),

-- An adjustment is typed by hand and does not move with the market, so it gets a tenth of the limit. Interest and fees
-- move a level without any exposure, which therefore counts as at least a tenth.
breaches as (
    select
        series.index_id,
        series.return_type,
        series.currency,
        changes.*,
        changes.level / changes.previous_level - 1 as move,
        abs(changes.level_adjustment - changes.previous_adjustment) / changes.previous_level
        > indices.max_level_move / 10 as is_adjusted
    from changes
    inner join {{ source('definition', 'series') }} as series on changes.series_no = series.series_no
    inner join {{ source('definition', 'indices') }} as indices on series.index_id = indices.index_id
    left join {{ ref('overlay_levels') }} as overlays
        on changes.series_no = overlays.series_no and changes.date = overlays.date
    where
        changes.level > 0 and changes.level < 1e15 and changes.previous_level > 0
        and (
            is_adjusted
            or abs(move) > indices.max_level_move * greatest(abs(coalesce(overlays.applied_exposure, 1)), 0.1) + 1e-9
        )
)

select
    index_id,
    date,
    cast(null as varchar) as security_id,
    'control' as severity,
    'max_level_move' as rule,
    format(
        'the level of {} {} goes from {:.8g} to {:.8g}, a move of {:+.1f}%',
        return_type, currency, previous_level, level, 100 * move
    ) || if(
        is_adjusted,
        format(', as level_adjustments goes from {:.6g} to {:.6g}', previous_adjustment, level_adjustment),
        '. Check the closes, corporate actions and rates of that day'
    ) as message
from breaches
-- A member that moved further the same way has a finding of its own, and one acceptance should do.
where
    is_adjusted or not exists (
        select 1 from {{ ref('check_controls') }} as causes
        where
            breaches.index_id = causes.index_id and breaches.date = causes.date
            and (causes.member_move - 1) / breaches.move >= 1 - 1e-3
    )
qualify row_number() over (partition by index_id, date order by series_no) = 1
