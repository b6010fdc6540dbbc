{{ config(materialized='work_table') }}

-- The number of members against its limits: as selected, after each day's other changes, and on the last day.
with limits as (
    select rulebook_id, 'min' as kind, min_count as bound, false as is_for_targets_only
    from {{ source('definition', 'rulebooks') }}
    union all
    select rulebook_id, 'max', max_count, false from {{ source('definition', 'rulebooks') }}
    union all
    select steps.rulebook_id, 'max', steps.keep_count, true
    from {{ source('definition', 'steps') }} as steps
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on steps.rulebook_id = rulebooks.rulebook_id
    where steps.is_last and steps.keep_count is distinct from rulebooks.max_count
),

limited as (
    select versions.*
    from {{ source('definition', 'versions') }} as versions
    where versions.rulebook_id in (
        select rulebook_id from limits
        where bound is not null
    )
),

after_steps as (
    select
        steps.index_id,
        steps.step_no,
        steps.kind,
        steps.date,
        steps.end_date,
        {{ step_day('steps') }} as changed_on,
        count(*) filter (where {{ is_held_as_member('holdings') }}) as members,
        bool_or(holdings.is_held != (holdings.shares_before is not null)) as changes_members
    from {{ ref('steps') }} as steps
    inner join {{ ref('holdings') }} as holdings
        on steps.series_no = holdings.series_no and steps.step_no = holdings.step_no
    where steps.is_lead and steps.index_id in (select index_id from limited)
    group by steps.index_id, steps.step_no, steps.kind, steps.date, steps.end_date, changed_on
),

live_counts as (
    select index_id, if(kind = 'instruction', kind, 'holdings') as basis, changed_on as date, members
    from after_steps
    left join (select index_id, date as changed_on, resumes_on from {{ ref('skipped_days') }}) as skipped
        using (index_id, changed_on)
    where changes_members and kind != 'spin_off'
    -- An exit may be replaced later on its day, so only the last change by a day with a level counts.
    qualify step_no = max(step_no) over (partition by index_id, coalesce(skipped.resumes_on, changed_on))
    union all
    select after_steps.index_id, 'live', windows.last_date, after_steps.members
    from after_steps
    inner join {{ ref('windows') }} as windows on after_steps.index_id = windows.index_id
    where windows.last_date > after_steps.date and windows.last_date <= after_steps.end_date
),

counts as (
    select
        events.index_id,
        'target' as basis,
        events.selection_date as date,
        events.event_id,
        events.rulebook_id,
        count(*) as members,
        events.kind != 'reweighting' as is_ranked
    from {{ ref('target_weights') }} as targets
    inner join {{ ref('rebalances') }} as events on targets.event_id = events.event_id
    where events.rulebook_id in (select rulebook_id from limited)
    group by all
    union all
    select
        live_counts.index_id,
        live_counts.basis,
        live_counts.date,
        0,
        limited.rulebook_id,
        live_counts.members,
        live_counts.basis = 'live'
    from live_counts
    inner join
        limited
        on live_counts.index_id = limited.index_id and live_counts.date between limited.valid_from and limited.valid_to
)

select
    counts.index_id,
    counts.basis,
    counts.date,
    counts.event_id,
    limits.kind || ' ' || limits.bound || ' members' as label,
    limits.kind,
    limits.bound,
    counts.members as value,
    true as is_binding
from counts
inner join limits on counts.rulebook_id = limits.rulebook_id
where limits.bound is not null and (counts.is_ranked or not limits.is_for_targets_only)
