-- The strictest of all indices' controls, so that the data is searched once.
select
    min(max_move) as max_move,
    min(max_fx_move) as max_fx_move,
    min(max_attribute_move) as max_attribute_move,
    max(repeated_action_days) as repeated_action_days
from {{ source('definition', 'indices') }}
