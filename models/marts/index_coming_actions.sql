-- Actions come from the input as it stands now, for the members at the close or the next open.
with actions as (
    select
        actions.*,
        coalesce(ids.security_id, actions.security_id) as lasting_id,
        case when actions.amount is not null then listings.currency end as listing_currency
    from {{ source('input', 'corporate_actions') }} as actions
    {{ join_identity(
        published(ref('ledger_identities')), 'ids', 'actions.security_id',
        "actions.ex_date - cast(actions.type = 'id_change' as integer)"
    ) }}
    {{ join_listing(
        dated_securities(source('input', 'securities')), 'listings',
        "case when actions.type = 'spin_off' then actions.other_security_id else actions.security_id end",
        'actions.ex_date'
    ) }}
)

select distinct
    members.index_id,
    members.previous_date as date,
    actions.ex_date,
    actions.security_id,
    actions.type,
    actions.amount,
    coalesce(actions.currency, actions.listing_currency) as currency,
    actions.ratio,
    actions.other_security_id
from (
    select index_id, previous_date, security_id from {{ ref('member_moves') }}
    union all
    select index_id, date, security_id from {{ ref('member_days') }}
    where is_due
) as members
inner join actions
    on
        members.security_id = actions.lasting_id
        and actions.ex_date between members.previous_date + 1 and members.previous_date + 31
