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
    quotes.close_date,
    securities.name,
    securities.country
from {{ ref('member_days') }} as members
{{ join_quote(ref('ledger_quotes'), 'quotes', 'members', 'members.date') }}
left join {{ source('input', 'securities') }} as securities on members.security_id = securities.security_id
where members.is_due
