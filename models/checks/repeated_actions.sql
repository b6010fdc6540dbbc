{{ config(materialized='work_table') }}

-- Pairs of like actions of about the same size, a few days apart or on one day.
with actions as (
    select
        actions.*,
        if(actions.kind = 'dividend', actions.kind, actions.type) as family,
        coalesce(actions.ratio, actions.amount * {{ fx_rate('fx') }}) as size,
        concat_ws(
            ' ', actions.type, 'of', printf('%.6g', coalesce(actions.ratio, actions.amount)),
            if(actions.ratio is null, actions.currency, null), 'on', actions.ex_date
        ) as description
    from {{ ref('stg_actions') }} as actions
    left join {{ ref('closing_fx') }} as fx
        on
            actions.currency = fx.from_currency and actions.price_currency = fx.to_currency
            and actions.ex_date - 1 = fx.date
)

select
    later.security_id,
    earlier.ex_date as earlier_date,
    later.ex_date as date,
    later.ex_date - earlier.ex_date as days,
    earlier.is_regular or later.is_regular as is_regular_dividend,
    format(
        '{} has a {} and a {}. If one was moved or is listed twice, load its row again with the status cancelled',
        later.security_id, earlier.description, later.description
    ) as message
from actions as earlier
inner join actions as later
    on
        earlier.security_id = later.security_id and earlier.family = later.family
        and earlier.action_no < later.action_no
        and earlier.other_security_id is not distinct from later.other_security_id
        and later.ex_date <= earlier.ex_date + (select repeated_action_days from {{ ref('control_limits') }})
where
    later.size > 0 and earlier.size / later.size between 1 / 1.1 and 1.1
    and (later.type != 'split' or earlier.size != 1)
