{{ config(schema='index_ledger', contract={'enforced': false}) }}

-- Each member on each day after the start, with its prices at the previous close, at the open and at the close.
-- A spun-off share was worth nothing at the previous close, and opens at its first price.
select
    members.*,
    indices.share_places,
    indices.divisor_places,
    actions.share_factor,
    actions.ex_price_cash,
    actions.lost_cash,
    members.shares_before * coalesce(actions.index_cash, 0) as index_cash,
    coalesce(members.frozen_price, yesterday.price, 0) as previous_price,
    coalesce(members.frozen_price, actions.opening_price, yesterday.price, today.price, 0) as opening_price,
    coalesce(members.frozen_price, today.price) as price,
    yesterday.fx_rate as previous_fx_rate,
    today.fx_rate
from {{ ref('member_days') }} as members
inner join ({{ latest_publications(ref('ledger_publications')) }}) as indices on members.index_id = indices.index_id
{{ join_quote(ref('ledger_quotes'), 'yesterday', 'members', 'members.previous_date') }}
{{ join_quote(ref('ledger_quotes'), 'today', 'members', 'members.date') }}
left join {{ ref('ledger_actions') }} as actions
    on
        members.treatment_id = actions.treatment_id
        and case when members.frozen_price is null then members.security_id end = actions.security_id
        and members.date = actions.date
        and actions.is_last
        and {{ is_in_force('actions', 'members.run_id') }}
where members.date > indices.start_date
