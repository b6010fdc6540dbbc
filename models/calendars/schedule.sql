-- Every event of every index, from its start to a year ahead. Under a volatility target the basket starts early
-- enough to fill the window.
with scheduled as (
    select * from {{ ref('scheduled_days') }}
    where selection_date is not null and fixing_date is not null
),

latest_starts as (
    select
        indices.index_id,
        latest.date,
        coalesce(overlay.warm_up_days > 0, false) as starts_early
    from {{ source('definition', 'indices') }} as indices
    left join {{ source('definition', 'overlays') }} as overlay on indices.index_id = overlay.index_id
    inner join {{ ref('calculation_days') }} as days
        on indices.calendar_id = days.calendar_id and indices.start_date = days.date
    inner join {{ ref('calculation_days') }} as latest
        on latest.day_no = days.day_no - coalesce(overlay.warm_up_days, 0)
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
            and (latest_starts.starts_early or latest_starts.date = scheduled.scheduled_date)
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
        scheduled.selection_date
    from scheduled
    inner join starts on scheduled.index_id = starts.index_id
    where
        if(scheduled.kind = 'review', scheduled.selection_date, scheduled.scheduled_date) > starts.scheduled_date
        and scheduled.scheduled_date <= (select until + interval 1 year from {{ source('definition', 'load') }})
),

-- A disruption moves the day of effect, and a fixing on that day with it. A reweighting is read on its fixing day.
moved as (
    select
        events.* exclude (selection_date, fixing_date),
        coalesce(skipped.resumes_on, events.scheduled_date) as effective_date,
        if(events.fixing_date = events.scheduled_date, effective_date, events.fixing_date) as fixed_on,
        if(events.kind = 'reweighting', fixed_on, events.selection_date) as selected_on
    from events
    left join {{ ref('skipped_days') }} as skipped
        on events.index_id = skipped.index_id and events.scheduled_date = skipped.date
),

-- What took effect before an anchor stays as it was published.
kept as (
    select
        events.index_id,
        events.kind,
        false as is_open_for_members,
        events.effective_date as scheduled_date,
        events.effective_date,
        events.fixing_date as fixed_on,
        events.selection_date as selected_on
    from {{ published(source('ledger', 'schedule')) }} as events
    inner join {{ ref('anchors') }} as anchors on events.index_id = anchors.index_id
    where events.effective_date < anchors.date or events.kind = 'start'
),

standing as (
    select * from kept
    union all by name
    select moved.*
    from moved
    left join {{ ref('anchors') }} as anchors on moved.index_id = anchors.index_id
    anti join kept on moved.index_id = kept.index_id and moved.kind = kept.kind and moved.selected_on = kept.selected_on
    where anchors.date is null or (moved.effective_date >= anchors.date and moved.kind != 'start')
)

select
    cast(row_number() over (order by moved.index_id, moved.scheduled_date, moved.kind) as integer) as event_id,
    moved.index_id,
    moved.kind,
    indices.calendar_id,
    moved.is_open_for_members,
    moved.selected_on as selection_date,
    moved.scheduled_date,
    moved.effective_date,
    moved.fixed_on as fixing_date,
    coalesce(if(moved.kind = 'start', indices.start_rulebook_id, null), versions.rulebook_id) as rulebook_id,
    max(if(moved.kind in ('start', 'rebalance'), moved.selected_on, null)) over (
        partition by moved.index_id order by moved.scheduled_date rows between unbounded preceding and 1 preceding
    ) as previous_selection_date
from standing as moved
inner join {{ source('definition', 'indices') }} as indices on moved.index_id = indices.index_id
inner join {{ source('definition', 'versions') }} as versions
    on moved.index_id = versions.index_id and moved.selected_on between versions.valid_from and versions.valid_to
