-- Every event of every index, from its start to a year ahead. Under a volatility target the basket starts early
-- enough to fill the window.
with scheduled as (select * from {{ ref('scheduled_days') }}),

latest_starts as (
    select
        indices.index_id,
        latest.date,
        overlay.index_id is not null as has_overlay
    from {{ source('definition', 'indices') }} as indices
    left join {{ source('definition', 'volatility_targets') }} as overlay on indices.index_id = overlay.index_id
    inner join {{ ref('calculation_days') }} as days
        on indices.calendar_id = days.calendar_id and indices.start_date = days.date
    inner join {{ ref('calculation_days') }} as latest
        on
            latest.day_no
            = days.day_no - coalesce(overlay.window_size + overlay.return_days + overlay.exposure_lag - 2, 0)
),

starts as (
    select
        latest_starts.index_id,
        'start' as kind,
        false as is_open_for_members,
        coalesce(scheduled.scheduled_date, latest_starts.date) as scheduled_date,
        coalesce(scheduled.selection_date, latest_starts.date) as selection_date,
        coalesce(scheduled.fixing_date, latest_starts.date) as fixing_date
    from latest_starts
    left join scheduled
        on
            latest_starts.index_id = scheduled.index_id
            and scheduled.kind != 'review'
            and latest_starts.date >= scheduled.scheduled_date
            and (latest_starts.has_overlay or latest_starts.date = scheduled.scheduled_date)
    qualify row_number() over (partition by latest_starts.index_id order by scheduled.scheduled_date desc) = 1
),

events as (
    select * from starts
    union all by name
    select
        scheduled.index_id,
        scheduled.kind,
        scheduled.is_open_for_members,
        scheduled.scheduled_date,
        greatest(scheduled.fixing_date, starts.scheduled_date) as fixing_date,
        if(
            scheduled.kind = 'reweighting',
            greatest(scheduled.fixing_date, starts.scheduled_date),
            scheduled.selection_date
        ) as selection_date
    from scheduled
    inner join starts on scheduled.index_id = starts.index_id
    where
        if(scheduled.kind = 'review', scheduled.selection_date, scheduled.scheduled_date) > starts.scheduled_date
        and scheduled.scheduled_date <= (select until + interval 1 year from {{ source('definition', 'load') }})
)

select
    cast(row_number() over (order by events.index_id, events.scheduled_date, events.kind) as integer) as event_id,
    events.index_id,
    events.kind,
    indices.calendar_id,
    events.is_open_for_members,
    events.selection_date,
    events.scheduled_date,
    coalesce(skipped.resumes_on, events.scheduled_date) as effective_date,
    if(events.fixing_date = events.scheduled_date, effective_date, events.fixing_date) as fixing_date,
    coalesce(if(events.kind = 'start', indices.start_rulebook_id, null), versions.rulebook_id) as rulebook_id,
    max(if(events.kind in ('start', 'rebalance'), events.selection_date, null)) over (
        partition by events.index_id order by events.scheduled_date rows between unbounded preceding and 1 preceding
    ) as previous_selection_date
from events
inner join {{ source('definition', 'indices') }} as indices on events.index_id = indices.index_id
inner join {{ source('definition', 'versions') }} as versions
    on events.index_id = versions.index_id and events.selection_date between versions.valid_from and versions.valid_to
left join {{ ref('skipped_days') }} as skipped
    on events.index_id = skipped.index_id and events.scheduled_date = skipped.date
