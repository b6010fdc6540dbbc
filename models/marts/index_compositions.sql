select
    members.index_id,
    members.return_type,
    members.currency,
    members.date,
    members.security_id,
    members.shares,
    coalesce(members.frozen_price, quotes.price) as price,
    quotes.fx_rate,
    members.shares * (coalesce(members.frozen_price, quotes.price) * quotes.fx_rate) / members.market_value as weight,
    case
        when members.frozen_price is not null then 'frozen'
        when quotes.is_insolvent then 'insolvent'
        when members.is_spin_off then 'spin_off'
        else 'member'
    end as status,
    quotes.close_date
from {{ ref('member_days') }} as members
{{ join_quote(ref('ledger_quotes'), 'quotes', 'members', 'members.date') }}
where members.is_due
