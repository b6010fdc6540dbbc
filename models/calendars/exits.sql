-- The events that are exits for each index, with the first calculation day they are in effect and their treatment.
select
    indices.index_id,
    actions.security_id,
    actions.ex_date,
    actions.type,
    actions.amount,
    actions.ratio,
    actions.other_security_id,
    days.following_date as date,
    days.previous_date,
    coalesce(actions.currency, securities.currency) as currency,
    if(actions.type = 'insolvency' and indices.holds_insolvent, 'hold', indices.exit_treatment) as treatment
from {{ source('input', 'corporate_actions') }} as actions
inner join (
    select
        *,
        unnest(exit_types) as exit_type
    from {{ source('definition', 'indices') }}
) as indices on actions.type = indices.exit_type
inner join {{ source('input', 'securities') }} as securities on actions.security_id = securities.security_id
inner join {{ ref('calendar_days') }} as days on indices.calendar_id = days.calendar_id and actions.ex_date = days.date
-- A security leaves once: of several events that come into effect together, the earliest counts.
qualify row_number() over (
    partition by indices.index_id, actions.security_id, days.following_date, treatment
    order by actions.ex_date, actions.type, actions.amount
) = 1
