{{ config(materialized='work_view') }}

-- The attributes behind each rulebook's sizes and weights. The others only screen, rank and group.
select distinct rulebook_id, attribute
from (
    select
        uses.rulebook_id,
        uses.field_id = rulebooks.weight_field_id as sets_weights,
        unnest(fields.inputs) as attribute
    from {{ source('definition', 'rulebook_fields') }} as uses
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on uses.rulebook_id = rulebooks.rulebook_id
    inner join {{ source('definition', 'fields') }} as fields on uses.field_id = fields.field_id
)
where sets_weights or attribute in ('shares_outstanding', 'free_float')
