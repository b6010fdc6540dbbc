{{ config(materialized='view') }}

-- The events whose selection this run must make. An index that reads its own members repeats all of them.
select schedule.*
from {{ ref('schedule') }} as schedule
inner join {{ ref('windows') }} as windows on schedule.index_id = windows.index_id
inner join {{ source('definition', 'indices') }} as indices on schedule.index_id = indices.index_id
where
    schedule.selection_date <= windows.last_date
    and (indices.reads_members or schedule.effective_date >= windows.from_date)
