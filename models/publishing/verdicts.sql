{{ config(meta={'is_verdict': true}) }}

-- What each index may publish. An error stops it at the day before. If published levels would change, it is held
-- until a reason is given to restate them or to keep them. An index fares no better than those it is built on.
with publications as (
    select index_id, last_date from ({{ latest_publications(source('ledger', 'publications')) }})
),

options as (
    select
        until,
        is_simulated,
        coalesce(nullif(trim({{ text_var('restate') }}), ''), restatement_reason) as restatement_reason,
        {{ is_strict('this_load') }} as is_strict
    from {{ source('definition', 'load') }} as this_load
),

own_obstacles as (
    select
        findings.index_id,
        min(coalesce(findings.date, publications.last_date + 1, {{ beginning_of_time() }})) as first_bad_date
    from {{ ref('findings') }} as findings
    cross join options
    left join publications on findings.index_id = publications.index_id
    where
        findings.severity = 'error'
        or (options.is_strict and not findings.is_accepted and coalesce(findings.date > publications.last_date, true))
    group by all
),

obstacles as (
    select index_id, min(first_bad_date) as first_bad_date
    from (
        select * from own_obstacles
        union all
        select dependencies.index_id, own_obstacles.first_bad_date
        from own_obstacles
        inner join {{ source('definition', 'dependencies') }} as dependencies
            on own_obstacles.index_id = dependencies.underlying_id
        inner join {{ ref('arrivals') }} as arrivals on dependencies.index_id = arrivals.index_id
        where own_obstacles.first_bad_date <= arrivals.last_date
    )
    group by index_id
),

alone as (
    select
        indices.index_id,
        options.*,
        arrivals.resume_date as resumed_from,
        publications.last_date as published_until,
        if(obstacles.index_id is null, arrivals.last_date, days.previous_date) as last_good_date,
        if(coalesce(obstacles.index_id, unready.index_id) is null and not lacks_opening, arrivals.next_date, null)
            as opening_date,
        arrivals.awaited_date,
        least(indices.ends_on, cast(arrivals.awaited_date + interval 1 year as date)) as schedule_until,
        coalesce(
            last_good_date >= greatest(indices.start_date, if(
                arrivals.has_ended and publications.last_date > arrivals.last_date, null, publications.last_date
            )), false
        ) and conflicts.index_id is null as is_whole,
        is_whole and altered.index_id is not null as alters_levels,
        is_whole and (not alters_levels or options.restatement_reason is not null) as is_published,
        case
            when alters_levels and not is_published then 'held'
            when obstacles.index_id is not null then 'failed'
            when arrivals.index_id is null then 'ahead'
            when arrivals.has_ended then 'ended'
            when alters_levels then 'restated'
            else 'published'
        end as status
    from {{ source('definition', 'indices') }} as indices
    cross join options
    left join {{ ref('arrivals') }} as arrivals on indices.index_id = arrivals.index_id
    left join publications on indices.index_id = publications.index_id
    left join
        (select distinct index_id from {{ ref('level_differences') }}) as altered
        on indices.index_id = altered.index_id
    left join (
        select distinct index_id from {{ ref('findings') }}
        where rule = 'next_day'
    ) as unready
        on indices.index_id = unready.index_id
    left join (
        select distinct index_id from {{ ref('findings') }}
        where rule in ('bad_anchor', 'anchor_gap') and severity = 'error'
    ) as conflicts
        on indices.index_id = conflicts.index_id
    left join obstacles on indices.index_id = obstacles.index_id
    left join {{ ref('calendar_days') }} as days
        on arrivals.calendar_id = days.calendar_id and obstacles.first_bad_date = days.date
),

-- What stops or holds an index from below, with the first day concerned.
blocked as (
    select
        dependencies.index_id,
        bool_or(not alone.is_published) as is_blocked,
        bool_or(alone.status = 'held') as is_held,
        min({
            'is_held': alone.status = 'held', 'date': own_obstacles.first_bad_date, 'underlying_id': alone.index_id
        }) filter (where alone.status = 'held' or own_obstacles.index_id is not null) as cause
    from {{ source('definition', 'dependencies') }} as dependencies
    inner join alone on dependencies.underlying_id = alone.index_id
    left join own_obstacles on alone.index_id = own_obstacles.index_id
    where alone.status in ('held', 'failed')
    group by dependencies.index_id
),

judged as (
    select
        alone.* replace (
            alone.is_published and blocked.is_blocked is not true as is_published,
            case
                when alone.status = 'ahead' or blocked.is_blocked is not true then alone.status
                when blocked.is_held then 'held'
                else 'failed'
            end as status
        ),
        if(blocked.is_blocked or blocked.cause.date <= arrivals.last_date, blocked.cause, null) as blocked_by
    from alone
    left join blocked on alone.index_id = blocked.index_id
    left join {{ ref('arrivals') }} as arrivals on alone.index_id = arrivals.index_id
),

resumable as (
    select judged.index_id, max(resume_points.date) as resume_date
    from judged
    inner join {{ ref('resume_points') }} as resume_points
        on judged.index_id = resume_points.index_id and judged.last_good_date >= resume_points.date
    group by all
),

-- The selections that had yet to take effect where a run resumes.
pending as (
    select judged.index_id, min(events.selection_date) as selection_date
    from judged
    inner join {{ published(source('ledger', 'schedule')) }} as events
        on judged.index_id = events.index_id and judged.resumed_from < events.effective_date
    group by all
)

select
    judged.index_id,
    judged.status,
    judged.is_published,
    judged.alters_levels,
    judged.blocked_by,
    judged.until,
    judged.is_strict,
    judged.is_simulated,
    if(judged.alters_levels and judged.is_published, judged.restatement_reason, null) as restatement_reason,
    coalesce(judged.resumed_from, {{ beginning_of_time() }}) as after_date,
    if(judged.is_published, judged.last_good_date, judged.published_until) as last_date,
    if(judged.is_published, judged.opening_date, null) as opening_date,
    judged.awaited_date,
    judged.schedule_until,
    least(after_date + 1, pending.selection_date) as pending_from,
    if(judged.is_published, anchors.date, null) as anchor_date,
    if(judged.is_published, anchors.reason, null) as keeping_reason,
    resumable.resume_date,
    digests.digest as resume_digest
from judged
left join pending on judged.index_id = pending.index_id
left join {{ ref('anchors') }} as anchors on judged.index_id = anchors.index_id
left join resumable on judged.index_id = resumable.index_id
asof left join {{ ref('input_digests') }} as digests on resumable.resume_date >= digests.date
