-- Each field on each day it is needed, once for all the indices that use it.
with requests as (
    select uses.field_id, occasions.date
    from {{ ref('occasions') }} as occasions
    inner join {{ source('definition', 'rulebook_fields') }} as uses on occasions.rulebook_id = uses.rulebook_id
    union
    select rulebooks.ipo_size_field_id, events.previous_selection_date
    from {{ ref('due_events') }} as events
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on events.rulebook_id = rulebooks.rulebook_id
)

select
    fields.*,
    requests.date
from requests
inner join {{ source('definition', 'fields') }} as fields on requests.field_id = fields.field_id
where requests.date is not null
