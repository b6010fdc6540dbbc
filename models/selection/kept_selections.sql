-- The selections made up to an anchor, as they were published. They stand whatever the data now says.
select
    events.event_id,
    selections.* exclude (published_in, superseded_in)
    replace (coalesce(ids.security_id, selections.security_id) as security_id),
    cast(row_number() over (
        partition by events.event_id
        order by selections.is_selected desc, selections.rank asc, {{ ticker('selections.security_id') }} asc
    ) as integer) as place
from {{ ref('anchors') }} as anchors
inner join {{ ref('due_events') }} as events
    on anchors.index_id = events.index_id and anchors.date >= events.selection_date and events.kind != 'review'
inner join {{ published(source('ledger', 'selections')) }} as selections
    on events.index_id = selections.index_id and events.selection_date = selections.selection_date
{{ join_lasting_id(ref('identities'), 'ids', 'selections.security_id', 'selections.selection_date') }}
{{ join_ticker(ref('identities'), 'selections.security_id', 'selections.selection_date') }}
-- Of two ids that have turned out to be one security, the chosen one counts.
qualify row_number() over (
    partition by events.event_id, coalesce(ids.security_id, selections.security_id)
    order by selections.is_selected desc, selections.rank asc, selections.security_id asc
) = 1
