-- Each field on each day it is needed, once for all the indices that use it.
with joining_days as (
    select index_id, date from {{ ref('dated_instructions') }}
    where action = 'add'
    union
    select exits.index_id, unnest([exits.previous_date, exits.date])
    from {{ ref('exits') }} as exits
    inner join {{ source('definition', 'indices') }} as indices on exits.index_id = indices.index_id
    where indices.has_successors
),

requests as (
    select uses.field_id, occasions.date
    from {{ ref('occasions') }} as occasions
    inner join {{ source('definition', 'rulebook_fields') }} as uses on occasions.rulebook_id = uses.rulebook_id
    union
    select rulebooks.ipo_size_field_id, events.previous_selection_date
    from {{ ref('due_events') }} as events
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on events.rulebook_id = rulebooks.rulebook_id
    union
    select unnest(list_append(fields.operand_ids, fields.field_id)), joining_days.date
    from joining_days
    inner join {{ ref('windows') }} as windows on joining_days.index_id = windows.index_id
    inner join {{ source('definition', 'versions') }} as versions on joining_days.index_id = versions.index_id
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on versions.rulebook_id = rulebooks.rulebook_id
    inner join {{ source('definition', 'fields') }} as fields on rulebooks.weight_field_id = fields.field_id
    where joining_days.date between windows.from_date - 366 and windows.last_date and {{ is_by_field('rulebooks') }}
)

select
    fields.*,
    requests.date
from requests
inner join {{ source('definition', 'fields') }} as fields on requests.field_id = fields.field_id
where requests.date is not null
