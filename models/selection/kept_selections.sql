-- The selections made up to an anchor, as they were published. They stand whatever the data now says.
select
    events.event_id,
    selections.* exclude (published_in, superseded_in),
    cast(row_number() over (
        partition by events.event_id
        order by selections.is_selected desc, selections.rank asc, selections.security_id asc
    ) as integer) as place
from {{ ref('anchors') }} as anchors
inner join {{ ref('due_events') }} as events
    on anchors.index_id = events.index_id and anchors.date >= events.selection_date and events.kind != 'review'
inner join {{ published(source('ledger', 'selections')) }} as selections
    on events.index_id = selections.index_id and events.selection_date = selections.selection_date
