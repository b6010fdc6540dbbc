{{ config(materialized='view') }}

-- Each action on the calculation day it takes effect, with the theoretical price before and after it.
-- One still waiting for its close is expected on the next day, if its exchange trades by then.
with dated as (
    select
        priced.market_id,
        actions.*,
        securities.country,
        days.following_date as date,
        days.previous_date
    from {{ ref('priced_securities') }} as priced
    inner join {{ source('definition', 'markets') }} as markets on priced.market_id = markets.market_id
    inner join {{ ref('stg_securities') }} as securities on priced.security_id = securities.security_id
    inner join {{ ref('stg_actions') }} as actions on priced.security_id = actions.security_id
    inner join {{ ref('exchange_days') }} as sessions
        on securities.calendar = sessions.calendar and priced.to_date = sessions.date
    cross join {{ source('definition', 'load') }} as this_load
    inner join {{ ref('calendar_days') }} as days
        on markets.calendar_id = days.calendar_id and coalesce(actions.priced_on, priced.to_date) = days.date
    where actions.priced_on is not null or sessions.last_session >= greatest(actions.ex_date, this_load.until + 1)
),

valued as (
    select
        dated.*,
        today.day_no,
        today.last_price as close,
        today.date > (select until from {{ source('definition', 'load') }}) as is_ahead,
        yesterday.last_price as previous_close,
        yesterday.fx_rate as previous_fx_rate,
        if(dated.type = 'spin_off', new_security.currency, dated.currency) as cash_currency,
        if(dated.type = 'spin_off', coalesce(new_share.price, 0), dated.amount) * {{ fx_rate('fx') }} as cash
    from dated
    inner join {{ ref('quotes') }} as today
        on dated.market_id = today.market_id and dated.security_id = today.security_id and dated.date = today.date
    inner join {{ ref('quotes') }} as yesterday
        on today.listing_no = yesterday.listing_no and today.day_no - 1 = yesterday.day_no
    left join {{ ref('stg_securities') }} as new_security on dated.other_security_id = new_security.security_id
    left join {{ ref('quotes') }} as new_share
        on dated.market_id = new_share.market_id and dated.other_security_id = new_share.security_id and dated.date = new_share.date
    left join {{ ref('closing_fx') }} as fx
        on
            if(dated.type = 'spin_off', new_security.currency, dated.currency) = fx.from_currency
            and dated.price_currency = fx.to_currency
            and dated.previous_date = fx.date
    where yesterday.last_price is not null
),

chained as (
    select
        *,
        list({ 'type': type, 'ratio': ratio, 'cash': cash }) over (
            partition by market_id, security_id, date order by action_no
        ) as actions
    from valued
)

select
    * exclude (actions),
    {{ price_after_actions('previous_close', 'actions[:-2]') }} as price_before,
    {{ price_after_actions('previous_close', 'actions') }} as price_after
from chained
