{{ config(materialized='work_view') }}

-- Until a spun-off share trades, the action's amount is its price.
select
    actions.other_security_id as security_id,
    min(actions.ex_date) as ex_date,
    arg_min(actions.amount * {{ fx_rate('fx') }}, actions.ex_date) as price
from {{ ref('stg_actions') }} as actions
inner join {{ ref('closing_fx') }} as fx
    on actions.currency = fx.from_currency and actions.other_currency = fx.to_currency and actions.ex_date - 1 = fx.date
where actions.type = 'spin_off'
group by all
