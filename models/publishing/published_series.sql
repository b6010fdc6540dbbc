{{ config(materialized='work_view', meta={'is_verdict': true}) }}

-- The series that this run publishes, and over which days. Shares and prices go on to the next opening.
select
    series.*,
    indices.start_date,
    verdicts.after_date,
    verdicts.pending_from,
    verdicts.last_date,
    coalesce(verdicts.opening_date, verdicts.last_date) as to_date
from {{ source('definition', 'series') }} as series
inner join {{ source('definition', 'indices') }} as indices on series.index_id = indices.index_id
inner join {{ ref('verdicts') }} as verdicts on series.index_id = verdicts.index_id
where verdicts.is_published
