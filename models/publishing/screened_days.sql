{{ config(materialized='work_view') }}

-- The screens that this run has applied, and on which selection days.
select distinct
    screens.*,
    events.selection_date as date
from {{ ref('rebalances') }} as events
inner join {{ source('definition', 'rules') }} as screens
    on events.rulebook_id = screens.rulebook_id and screens.role = 'screen'
where events.is_in_window and events.kind in ('start', 'rebalance')
