{{ config(materialized='work_view') }}

-- The events whose selection this run must make. An index that must know its own members, for its rules or to tell
-- what an instruction decides, repeats all of them. So does one whose comparisons stand from one selection to the next.
select
    schedule.*,
    indices.reads_members,
    indices.has_successors,
    indices.reads_members or schedule.index_id in (select index_id from {{ ref('dated_instructions') }})
        as follows_members
from {{ ref('schedule') }} as schedule
inner join {{ ref('windows') }} as windows on schedule.index_id = windows.index_id
inner join {{ source('definition', 'indices') }} as indices on schedule.index_id = indices.index_id
where
    indices.has_basket and schedule.selection_date <= windows.last_date
    and (follows_members or indices.compares_candidates or schedule.effective_date >= windows.from_date)
