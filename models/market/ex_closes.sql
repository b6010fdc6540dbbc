-- For a close that reflects corporate actions: the previous close, moved by their theoretical amounts.
-- noqa: disable=PRS
with dated as (select *, priced_on as date from {{ ref('stg_actions') }}),

new_share_counts as ({{ new_share_counts('dated', ref('action_moves')) }}),

actions as (
    select
        actions.*,
        closes.previous_close,
        coalesce(new_share.close, actions.amount, stand_ins.price) * coalesce(counts.shares, 1)
        * {{ fx_rate('fx') }} as cash,
        fx.rate is null and actions.amount is not null as lacks_fx
    from {{ ref('stg_actions') }} as actions
    inner join {{ ref('closes') }} as closes
        on actions.security_id = closes.security_id and actions.priced_on = closes.date
    asof left join (
        select closes.*, listings.currency
        from {{ ref('closes') }} as closes
        {{ join_listing(ref('stg_listings'), 'listings', 'closes.security_id', 'closes.date') }}
        where closes.security_id in (select other_security_id from {{ ref('stg_actions') }})
    ) as new_share
        on actions.other_security_id = new_share.security_id and actions.priced_on >= new_share.date
    left join {{ ref('closing_fx') }} as fx
        on
            coalesce(new_share.currency, actions.currency) = fx.from_currency
            and actions.price_currency = fx.to_currency
            and closes.previous_date = fx.date
    left join {{ ref('stand_in_prices') }} as stand_ins
        on actions.other_security_id = stand_ins.security_id and actions.ex_date >= stand_ins.ex_date
    left join new_share_counts as counts
        on actions.security_id = counts.security_id and actions.action_no = counts.action_no
    where closes.previous_close is not null
),

days as (
    select
        security_id,
        priced_on as date,
        previous_close,
        list(struct_insert({{ price_terms('cash') }}, type := type, is_regular := is_regular) order by action_no)
            as actions,
        list_product(list(split_ratio order by action_no)) as split_ratio,
        min(currency) filter (where lacks_fx and not is_regular) as unconverted_currency,
        min(currency) filter (where lacks_fx) as any_unconverted_currency
    from actions
    group by all
)

select
    security_id,
    date,
    actions,
    split_ratio,
    unconverted_currency,
    any_unconverted_currency,
    {{ price_after_actions('previous_close', 'actions') }} as expected_close,
    {{ price_after_actions('previous_close', "list_filter(actions, lambda item: not item.is_regular)") }}
        as return_base
from days
