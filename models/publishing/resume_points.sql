{{ config(materialized='work_view') }}

-- The days from which a later run can go on with nothing but the published shares and divisor: a rebalance or a cut
-- year end, with no other selection or review waiting.
with days as (
    select index_id, date, event_id
    from {{ ref('steps') }}
    where is_lead and kind in ('rebalance', 'reweighting', 'year_end')
)

select days.index_id, days.date
from days
inner join {{ source('definition', 'indices') }} as indices
    on days.index_id = indices.index_id and days.date > indices.start_date
anti join {{ ref('rebalances') }} as events
    on
        days.index_id = events.index_id
        and days.event_id is distinct from events.event_id
        and days.date between least(events.selection_date, events.fixing_date) and events.effective_date
