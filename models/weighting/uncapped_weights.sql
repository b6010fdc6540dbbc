{{ config(materialized='work_view') }}

-- The weighting scheme, before any cap and not yet scaled to 100%. Null where a member lacks the figure it needs.
with members as (
    select
        selections.event_id,
        selections.security_id,
        selections.listed_weight,
        selections.place,
        events.rulebook_id,
        events.selection_date
    from {{ ref('selections') }} as selections
    inner join {{ ref('rebalances') }} as events on selections.event_id = events.event_id
    where selections.is_selected and events.is_in_window
),

sized as (
    select
        members.*,
        {{ scheme_size('rulebooks', 'members', 'figure') }} as size
    from members
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on members.rulebook_id = rulebooks.rulebook_id
    {{ join_reading(
        ref('all_values'), 'figure', 'field_id', 'rulebooks.weight_field_id',
        'members.selection_date', 'members.security_id'
    ) }}
)

select
    event_id,
    rulebook_id,
    selection_date,
    security_id,
    if(size > 0 and isfinite(size), size, null) as size
from sized
