{{ config(materialized='work_view') }}

-- The days on which an index looks at its candidates: selections, reviews, fixings and the days instructions arrive.
-- The last day is one too, for an index with limits to show its live weights against.
select index_id, rulebook_id, selection_date as date from {{ ref('due_events') }}
union
select instructions.index_id, instructions.rulebook_id, instructions.received_date
from {{ ref('dated_instructions') }} as instructions
inner join {{ ref('windows') }} as windows on instructions.index_id = windows.index_id
where instructions.date between windows.from_date and windows.last_date
union
select events.index_id, events.rulebook_id, instructions.received_date
from {{ ref('due_events') }} as events
inner join {{ ref('dated_instructions') }} as instructions
    on
        events.index_id = instructions.index_id and instructions.date between events.selection_date
        and events.effective_date
union
-- A day that must suit the members' exchanges can bring the fixing forward.
select events.index_id, events.rulebook_id, days.date
from {{ ref('due_events') }} as events
inner join {{ source('definition', 'rulebooks') }} as rulebooks on events.rulebook_id = rulebooks.rulebook_id
inner join {{ ref('windows') }} as windows on events.index_id = windows.index_id
inner join {{ ref('calculation_days') }} as days
    on
        events.calendar_id = days.calendar_id
        and days.date between if(events.is_open_for_members, events.selection_date, events.fixing_date)
        and least(events.fixing_date, windows.last_date)
where rulebooks.reads_on_fixing_day and events.kind != 'review'
union
-- A review falls back on the classes of the last selection day.
select index_id, rulebook_id, previous_selection_date
from {{ ref('due_events') }}
where kind = 'review' and rulebook_id in (select rulebook_id from {{ source('definition', 'themes') }})
union
select windows.index_id, versions.rulebook_id, windows.last_date
from {{ ref('windows') }} as windows
inner join {{ source('definition', 'versions') }} as versions
    on windows.index_id = versions.index_id and windows.last_date between versions.valid_from and versions.valid_to
where versions.rulebook_id in (
    select rulebook_id from {{ source('definition', 'caps') }}
    union
    select rulebook_id from {{ source('definition', 'step_limits') }}
)
