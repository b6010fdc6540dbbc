-- Every action but a change of id, under the lasting ids, with its type's properties and the listings of its ex-date.
with actions as materialized (
    select actions.* replace (coalesce(ids.security_id, actions.other_security_id) as other_security_id)
    from ({{ under_lasting_ids(
        source('input', 'corporate_actions'), ref('identities'), 'ex_date', 'given.ex_date, given.type'
    ) }}) as actions
    {{ join_identity(ref('identities'), 'ids', 'actions.other_security_id', 'actions.ex_date') }}
    where actions.type != 'id_change'
)

select
    actions.*,
    listings.currency as price_currency,
    listings.country,
    listings.given_id,
    others.currency as other_currency
from ({{ with_properties('actions', ref('action_types')) }}) as actions
{{ join_listing(ref('stg_listings'), 'listings', 'actions.security_id', 'actions.ex_date') }}
{{ join_listing(ref('stg_listings'), 'others', 'actions.other_security_id', 'actions.ex_date') }}
