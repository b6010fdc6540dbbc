with lasting_rows as (
    select
        members.index_id,
        members.return_type,
        members.currency,
        members.date,
        members.security_id,
        members.shares,
        coalesce(members.frozen_price, quotes.price) as price,
        quotes.fx_rate,
        {{ member_weight('members', 'quotes') }} as weight,
        {{ member_status('members', 'quotes') }} as status,
        quotes.close_date
    from {{ ref('member_days') }} as members
    {{ join_quote(ref('ledger_quotes'), 'quotes', 'members', 'members.date') }}
    where members.is_due
)

{{ with_names('lasting_rows', published(ref('ledger_identities')), source('input', 'securities')) }}
