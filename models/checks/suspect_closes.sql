-- Closes that do not fit what came before. `size` is the factor by which they are off, for max_move to judge.
-- noqa: disable=PRS
{% set is_payout = "action.kind != 'split'" %}
-- The price should fall by what an action hands to the holder.
with payouts as (
    select
        *,
        list_transform(list_filter(actions, lambda action: {{ is_payout }}), lambda action: action.type) as types,
        {{ price_after_actions('previous_close', 'list_filter(actions, lambda action: not (' ~ is_payout ~ '))') }}
            as cum_price,
        cum_price - comparable / move as paid,
        cum_price - comparable as fall
    from {{ ref('price_moves') }}
    where actions is not null and size > 1.04
),

first_closes as (
    select
        closes.security_id,
        closes.date,
        closes.next_date,
        closes.close,
        coalesce(arg_max(actions.price_after, actions.action_no), any_value(stand_ins.price)) as stand_in_price
    from {{ ref('stand_in_prices') }} as stand_ins
    inner join {{ ref('stg_securities') }} as securities on stand_ins.security_id = securities.security_id
    inner join {{ ref('closes') }} as closes
        on securities.security_id = closes.security_id and securities.first_close_date = closes.date
    left join {{ ref('action_moves') }} as actions
        on closes.security_id = actions.security_id and closes.date >= actions.ex_date
    where closes.date >= stand_ins.ex_date and stand_ins.price > 0
    group by closes.security_id, closes.date, closes.next_date, closes.close
)

select
    moves.security_id,
    moves.date,
    moves.next_date,
    moves.previous_date,
    moves.previous_close,
    moves.move,
    moves.size,
    -- The warning's own words give the two one id.
    moves.security_id || ': ' || coalesce(
        anomalies.message,
        moves.closes || format(' is a move of {:+.0f}% after any actions', 100 * (moves.move - 1))
    ) as message
from {{ ref('price_moves') }} as moves
left join {{ ref('data_anomalies') }} as anomalies
    on
        moves.security_id = anomalies.security_id and moves.date = anomalies.date
        and anomalies.rule not in ('stale_price', 'outsized_dividend')

-- A gap of up to 5% can be the day's own move. So can a fall of any size beside a small payout, except a spin-off.
union all by name
select
    security_id,
    date,
    next_date,
    if(least(paid, fall) > 0, greatest(paid / fall, fall / paid), cast('infinity' as double)) as size,
    len(list_filter(actions, lambda action: {{ is_payout }} and not action.is_regular)) = 0 as is_regular_dividend,
    format(
        '{}: {} does not fit the {} worth {:.6g} a share. Check the amount, ratio, currency and ex-date{}',
        security_id, closes, array_to_string(types, ' and '), paid,
        if(list_contains(types, 'spin_off'), ', and the price of the new share', '')
    ) as message
from payouts
where
    abs(paid - fall) > 0.05 * cum_price
    and (list_contains(types, 'spin_off') or paid > greatest(fall, 0.05 * cum_price))

union all by name
select
    security_id,
    date,
    next_date,
    greatest(close / stand_in_price, stand_in_price / close) as size,
    format(
        '{}: its first close is {:.6g}, but the amount of its spin-off valued it at {:.6g}',
        security_id, close, stand_in_price
    ) as message
from first_closes
