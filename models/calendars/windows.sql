-- The days this run calculates for each index. It resumes from a published day while the definition and all inputs up
-- to that day are as they were, and otherwise from its anchor.
-- It goes one day past the last, for the next opening composition.
with publications as ({{ latest_publications(source('ledger', 'publications')) }}
),

resumable as (
    select
        publications.index_id,
        publications.resume_date
    from publications
    inner join {{ source('definition', 'indices') }} as indices
        on publications.index_id = indices.index_id and publications.definition_hash = indices.definition_hash
    asof inner join {{ ref('input_digests') }} as digests on publications.resume_date >= digests.date
    where
        publications.resume_digest = digests.digest
        -- The fingerprint says nothing about what an underlying has published.
        and publications.index_id not in (select index_id from {{ source('definition', 'dependencies') }})
        and (select may_resume from {{ source('definition', 'load') }})
        and {{ 'false' if flags.FULL_REFRESH else 'true' }}
)

select
    indices.index_id,
    indices.calendar_id,
    starts.effective_date as first_date,
    greatest(resumable.resume_date, anchors.date) as resume_date,
    coalesce(greatest(resumable.resume_date, anchors.date), starts.effective_date) as from_date,
    publications.last_date as published_until,
    if(days.is_open, days.date, days.previous_date) as last_date,
    days.next_date,
    coalesce(indices.ends_on < days.next_date, false) as reaches_end
from {{ source('definition', 'indices') }} as indices
cross join {{ source('definition', 'load') }} as this_load
inner join {{ ref('schedule') }} as starts on indices.index_id = starts.index_id and starts.kind = 'start'
inner join {{ ref('calendar_days') }} as days
    on indices.calendar_id = days.calendar_id and least(this_load.until, indices.ends_on) = days.date
left join publications on indices.index_id = publications.index_id
left join resumable on indices.index_id = resumable.index_id
left join {{ ref('anchors') }} as anchors on indices.index_id = anchors.index_id
-- An index already published beyond this run's last day is left as it is.
where this_load.until >= greatest(indices.start_date, publications.last_date)
