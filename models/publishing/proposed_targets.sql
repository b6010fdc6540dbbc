{{ config(materialized='work_view') }}

-- The names and weights of the selections that this run would publish.
select events.index_id, events.selection_date, events.effective_date, targets.security_id, targets.weight
from {{ ref('target_weights') }} as targets
inner join {{ ref('rebalances') }} as events on targets.event_id = events.event_id
