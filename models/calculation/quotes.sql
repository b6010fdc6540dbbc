-- The price and FX rate of each security on each calculation day, carried and rounded as its market's rules say.
with priced as (
    select
        priced.*,
        markets.* exclude (market_id),
        securities.currency as price_currency,
        securities.calendar,
        if(markets.holds_insolvent, securities.insolvency_date, null) as insolvency_date
    from {{ ref('priced_securities') }} as priced
    inner join {{ source('definition', 'markets') }} as markets on priced.market_id = markets.market_id
    inner join {{ ref('stg_securities') }} as securities on priced.security_id = securities.security_id
),

-- Each close covers the days up to the next one.
carried as (
    select
        security_id,
        close,
        date as close_date,
        cast(unnest(range(date, coalesce(next_date, last_needed + 1), interval 1 day)) as date) as date
    from {{ ref('closes') }}
    inner join (
        select security_id, min(from_date) as first_needed, max(to_date) as last_needed from priced group by all
    ) using (security_id)
    where coalesce(next_date > first_needed, true)
),

-- Until a spun-off share trades, the action's amount is its price.
stand_ins as (
    select
        actions.other_security_id as security_id,
        min(actions.ex_date) as ex_date,
        arg_min(actions.amount * {{ fx_rate('fx') }}, actions.ex_date) as price
    from {{ ref('stg_actions') }} as actions
    inner join {{ ref('stg_securities') }} as securities on actions.other_security_id = securities.security_id
    inner join {{ ref('closing_fx') }} as fx
        on actions.currency = fx.from_currency and securities.currency = fx.to_currency and actions.ex_date - 1 = fx.date
    where actions.type = 'spin_off'
    group by all
),

unpriced_sessions as (
    select priced.listing_no, sessions.date, today.last_session
    from priced
    inner join {{ ref('exchange_days') }} as sessions on priced.calendar = sessions.calendar
    cross join {{ source('definition', 'load') }} as this_load
    inner join {{ ref('exchange_days') }} as today
        on sessions.calendar = today.calendar and least(sessions.date, this_load.until) = today.date
    where today.last_session >= priced.insolvency_date
)

select
    priced.listing_no,
    priced.market_id,
    priced.security_id,
    days.date,
    days.day_no,
    carried.close_date,
    fx.fixed_on as fx_date,
    {{ round_half_up('coalesce(carried.close, if(days.date >= stand_ins.ex_date, stand_ins.price, null))', 'priced.price_places') }}
        as last_price,
    if(carried.close_date < unpriced_sessions.last_session, 0, last_price) as price,
    {{ fx_rate('fx', 'priced.fx_places') }} as fx_rate,
    coalesce({{ fx_rate('fixing_fx', 'priced.fx_places') }}, fx_rate) as fixing_fx_rate,
    coalesce(days.date >= priced.insolvency_date, false) as is_insolvent
from priced
inner join {{ ref('calendar_days') }} as days
    on priced.calendar_id = days.calendar_id and days.is_open and days.date between priced.from_date and priced.to_date
left join carried on priced.security_id = carried.security_id and days.date = carried.date
left join stand_ins on priced.security_id = stand_ins.security_id
left join unpriced_sessions on priced.listing_no = unpriced_sessions.listing_no and days.date = unpriced_sessions.date
left join {{ ref('closing_fx') }} as fx
    on priced.price_currency = fx.from_currency and priced.currency = fx.to_currency and days.date = fx.date
left join (select * from {{ ref('fx_rates') }} where fx_source != 'close' and date = fixed_on) as fixing_fx
    on
        priced.fixing_fx_source = fixing_fx.fx_source
        and priced.price_currency = fixing_fx.from_currency
        and priced.currency = fixing_fx.to_currency
        and days.date = fixing_fx.date
