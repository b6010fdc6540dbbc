-- The events that are exits for each index, with the first calculation day they are in effect and their treatment.
with actions as (
    select
        indices.index_id,
        indices.calendar_id,
        indices.unpriced_insolvency,
        actions.*,
        if(actions.type = 'insolvency' and indices.holds_insolvent, 'hold', indices.exit_treatment) as treatment
    from {{ ref('stg_corporate_actions') }} as actions
    inner join (select *, unnest(exit_types) as exit_type from {{ source('definition', 'indices') }}) as indices
        on actions.type = indices.exit_type
),

-- A member that the kept history should have lost leaves right after the anchor.
overdue as (
    select distinct actions.index_id, actions.security_id, actions.ex_date, anchors.date + 1 as new_date
    from actions
    inner join {{ ref('anchors') }} as anchors on actions.index_id = anchors.index_id
    inner join {{ published(source('ledger', 'holdings')) }} as holdings
        on
            actions.index_id = holdings.index_id and actions.security_id = holdings.security_id
            and anchors.date between holdings.valid_from and holdings.valid_to
    where
        actions.ex_date <= anchors.date - if(actions.treatment = 'pro_rata', 0, 1)
        and actions.ends_listing
        and actions.treatment != 'hold' and holdings.frozen_price is null
),

-- An insolvent security has stopped trading if it has no close since its exchange's last session before the exit.
unpriced as (
    select actions.index_id, actions.security_id, actions.ex_date, max(prices.date) as last_close_date
    from actions
    inner join {{ ref('calendar_days') }} as days
        on actions.calendar_id = days.calendar_id and actions.ex_date = days.date
    inner join {{ ref('stg_securities') }} as securities on actions.security_id = securities.security_id
    inner join {{ ref('exchange_days') }} as sessions
        on securities.calendar = sessions.calendar and days.previous_date = sessions.date
    inner join {{ ref('stg_prices') }} as prices
        on actions.security_id = prices.security_id and days.previous_date >= prices.date
    where actions.type = 'insolvency' and actions.amount is null and actions.treatment != 'hold'
    group by actions.index_id, actions.security_id, actions.ex_date, sessions.last_session
    having last_close_date < sessions.last_session
)

select
    actions.index_id,
    actions.security_id,
    days.date as ex_date,
    actions.ex_date as terms_date,
    actions.type,
    actions.ends_listing,
    if(actions.type = 'insolvency', unpriced.last_close_date, null) as unpriced_since,
    unpriced_since is not null and actions.treatment = 'pro_rata' and actions.unpriced_insolvency is not null
        as is_written_off,
    if(is_written_off, actions.unpriced_insolvency, actions.amount) as amount,
    actions.ratio,
    actions.other_security_id,
    days.following_date as date,
    days.previous_date,
    coalesce(actions.currency, actions.price_currency) as currency,
    actions.treatment
from actions
left join overdue using (index_id, security_id, ex_date)
left join unpriced using (index_id, security_id, ex_date)
inner join {{ ref('calendar_days') }} as days
    on actions.calendar_id = days.calendar_id and coalesce(overdue.new_date, actions.ex_date) = days.date
-- A security leaves once. Of several events that come into effect together, the one that says most about its value
-- counts: one with terms, then an insolvency, then the earliest.
qualify row_number() over (
    partition by actions.index_id, actions.security_id, days.following_date
    order by
        coalesce(actions.amount, actions.ratio) is null, actions.type != 'insolvency', actions.ex_date, actions.type,
        actions.amount
) = 1
