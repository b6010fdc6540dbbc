-- The theoretical price before and after each action, from the last close before its ex-date, whether or not a close
-- has reflected it yet. Only for securities that leave on terms, are handed out, offer rights or a buyback, or are
-- converted at an anchor.
-- noqa: disable=PRS
with involved as (
    select unnest([security_id, other_security_id]) as security_id
    from {{ ref('stg_corporate_actions') }}
    where
        type in ('spin_off', 'insolvency') or (type = 'merger' and ratio is not null)
        or (amount is not null and kind != 'dividend')
    union all
    select security_id from {{ ref('anchor_actions') }}
    where outcome = 'made_up'
),

closes as materialized (
    select security_id, date, close from {{ ref('stg_prices') }}
    semi join involved using (security_id)
    union all
    select stand_ins.security_id, stand_ins.ex_date, stand_ins.price
    from {{ ref('stand_in_prices') }} as stand_ins
    inner join {{ ref('stg_securities') }} as securities on stand_ins.security_id = securities.security_id
    where stand_ins.price is not null and coalesce(stand_ins.ex_date < securities.first_close_date, true)
),

based as materialized (
    select
        actions.*,
        closes.date as close_date,
        closes.close as previous_close,
        if(actions.type = 'spin_off', actions.other_currency, actions.currency) as cash_currency,
        {{ fx_rate('fx') }} as cash_rate
    from {{ ref('stg_actions') }} as actions
    asof inner join closes on actions.security_id = closes.security_id and actions.ex_date > closes.date
    left join {{ ref('closing_fx') }} as fx
        on
            if(actions.type = 'spin_off', actions.other_currency, actions.currency) = fx.from_currency
            and actions.price_currency = fx.to_currency and actions.ex_date - 1 = fx.date
),

-- A spun-off share's own price on the ex-date may be waiting for actions too.
new_shares as (
    select
        spin_offs.security_id,
        spin_offs.action_no,
        closes.close,
        coalesce(
            list({{ price_terms('own.amount * own.cash_rate', 'own') }} order by own.action_no)
            filter (where own.type != 'spin_off'),
            []
        ) as waiting
    from (select * from based where type = 'spin_off') as spin_offs
    asof inner join closes on spin_offs.other_security_id = closes.security_id and spin_offs.ex_date >= closes.date
    left join based as own
        on closes.security_id = own.security_id and closes.date = own.close_date and spin_offs.ex_date >= own.ex_date
    group by all
),

valued as (
    select
        based.*,
        based.type = 'spin_off' and new_shares.close is null as lacks_new_price,
        case  -- noqa: LT02
            when based.type != 'spin_off' then based.amount
            when lacks_new_price then 0
            else {{ price_after_actions('new_shares.close', 'new_shares.waiting') }}
        end * based.cash_rate as cash
    from based
    left join new_shares using (security_id, action_no)
),

chained as (
    select
        *,
        list({{ price_terms('cash') }})
            over (partition by security_id, close_date order by action_no) as so_far
    from valued
)

select
    * exclude (so_far, cash_rate),
    {{ price_after_actions('previous_close', 'so_far[:-2]') }} as price_before,
    {{ price_after_actions('previous_close', 'so_far') }} as price_after
from chained
