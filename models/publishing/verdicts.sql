{{ config(meta={'is_verdict': true}) }}

-- What each index may publish. An error stops it at the day before. If published levels would change, it is held
-- until a reason to restate is given.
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

obstacles as (
    select
        findings.index_id,
        min(coalesce(findings.date, publications.last_date + 1, {{ beginning_of_time() }})) as first_bad_date
    from {{ ref('findings') }} as findings
    cross join options
    left join publications on findings.index_id = publications.index_id
    where findings.severity = 'error' or (options.is_strict and coalesce(findings.date > publications.last_date, true))
    group by all
),

judged as (
    select
        indices.index_id,
        options.*,
        windows.resume_date as resumed_from,
        publications.last_date as published_until,
        if(obstacles.index_id is null, windows.last_date, days.previous_date) as last_good_date,
        if(obstacles.index_id is null and unready.index_id is null, windows.next_date, null) as opening_date,
        coalesce(last_good_date >= greatest(indices.start_date, publications.last_date), false) as is_whole,
        is_whole and altered.index_id is not null as alters_levels,
        is_whole and (not alters_levels or options.restatement_reason is not null) as is_published,
        case
            when alters_levels and not is_published then 'held'
            when obstacles.index_id is not null then 'failed'
            when windows.index_id is null then 'ahead'
            when alters_levels then 'restated'
            else 'published'
        end as status
    from {{ source('definition', 'indices') }} as indices
    cross join options
    left join {{ ref('windows') }} as windows on indices.index_id = windows.index_id
    left join publications on indices.index_id = publications.index_id
    left join
        (select distinct index_id from {{ ref('level_differences') }}) as altered
        on indices.index_id = altered.index_id
    left join (
        select distinct index_id from {{ ref('findings') }}
        where rule = 'next_day'
    ) as unready
        on indices.index_id = unready.index_id
    left join obstacles on indices.index_id = obstacles.index_id
    left join {{ ref('calendar_days') }} as days
        on windows.calendar_id = days.calendar_id and obstacles.first_bad_date = days.date
),

resumable as (
    select judged.index_id, max(resume_points.date) as resume_date
    from judged
    inner join {{ ref('resume_points') }} as resume_points
        on judged.index_id = resume_points.index_id and judged.last_good_date >= resume_points.date
    group by all
)

select
    judged.index_id,
    judged.status,
    judged.is_published,
    judged.alters_levels,
    judged.until,
    judged.is_strict,
    judged.is_simulated,
    if(judged.alters_levels, judged.restatement_reason, null) as restatement_reason,
    coalesce(judged.resumed_from, {{ beginning_of_time() }}) as after_date,
    if(judged.is_published, judged.last_good_date, judged.published_until) as last_date,
    if(judged.is_published, judged.opening_date, null) as opening_date,
    resumable.resume_date,
    digests.digest as resume_digest
from judged
left join resumable on judged.index_id = resumable.index_id
asof left join {{ ref('input_digests') }} as digests on resumable.resume_date >= digests.date
