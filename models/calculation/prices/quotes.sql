-- The price and FX rate of each security on each calculation day, carried and rounded as its market's rules say.
with priced as (
    select
        priced.*,
        markets.* exclude (market_id),
        if(markets.zeroes_on_weekdays, 'WEEKDAYS', securities.calendar) as calendar,
        securities.first_close_date,
        if(markets.holds_insolvent, securities.insolvency_date, null) as insolvency_date
    from {{ ref('priced_securities') }} as priced
    inner join {{ source('definition', 'markets') }} as markets on priced.market_id = markets.market_id
    inner join {{ ref('stg_securities') }} as securities on priced.security_id = securities.security_id
),

-- Each close covers the calculation days up to the next one. The days before the first have none.
covers as (
    select
        priced.listing_no,
        closes.date as close_date,
        closes.close,
        closes.date as from_date,
        closes.next_date - 1 as to_date
    from priced
    inner join {{ ref('closes') }} as closes on priced.security_id = closes.security_id
    where coalesce(closes.next_date > priced.from_date, true)
    union all
    select listing_no, null, null, from_date, first_close_date - 1
    from priced
    where coalesce(first_close_date > from_date, true)
),

carried as (
    select
        covers.listing_no,
        covers.close_date,
        covers.close,
        unnest(generate_series(first_day.day_no + if(first_day.is_open, 0, 1), last_day.day_no)) as day_no
    from covers
    inner join priced on covers.listing_no = priced.listing_no
    inner join {{ ref('calendar_days') }} as first_day
        on priced.calendar_id = first_day.calendar_id and greatest(covers.from_date, priced.from_date) = first_day.date
    inner join {{ ref('calendar_days') }} as last_day
        on priced.calendar_id = last_day.calendar_id and least(covers.to_date, priced.to_date) = last_day.date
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
    if(overrides.date is null, carried.close_date, days.date) as close_date,
    fx.fixed_on as fx_date,
    {{ round_half_up(
        'coalesce(overrides.value, carried.close, '
        ~ 'if(days.date >= stand_ins.ex_date, coalesce(stand_ins.price, priced.unpriced_spin_off), null))',
        'priced.price_places'
    ) }}
        as last_price,
    case
        when overrides.date is not null then last_price
        when carried.close_date < unpriced_sessions.last_session then 0
        when mergers.price > 0 then {{ round_half_up('mergers.price', 'priced.price_places') }}
        else last_price
    end as price,
    {{ fx_rate('fx', 'priced.fx_places') }} as fx_rate,
    coalesce({{ fx_rate('fixing_fx', 'priced.fx_places') }}, fx_rate) as fixing_fx_rate,
    coalesce(days.date >= priced.insolvency_date, false) as is_insolvent
from carried
inner join priced on carried.listing_no = priced.listing_no
inner join {{ ref('calculation_days') }} as days on carried.day_no = days.day_no
left join {{ ref('stand_in_prices') }} as stand_ins on priced.security_id = stand_ins.security_id
{{ join_listing(ref('stg_listings'), 'listings', 'priced.security_id', 'coalesce(carried.close_date, days.date)') }}
left join {{ ref('price_overrides') }} as overrides
    on
        priced.overridden_for = overrides.index_id and priced.security_id = overrides.security_id
        and days.date = overrides.date
left join ({{ looked_up('unpriced_sessions') }}) as unpriced_sessions
    on priced.listing_no = unpriced_sessions.listing_no and days.date = unpriced_sessions.date
left join {{ ref('merger_prices') }} as mergers
    on priced.market_id = mergers.market_id and priced.security_id = mergers.security_id and days.date = mergers.date
left join {{ ref('closing_fx') }} as fx
    on listings.currency = fx.from_currency and priced.currency = fx.to_currency and days.date = fx.date
left join (
    select * from {{ ref('fx_rates') }}
    where fx_source != 'close' and date = fixed_on
) as fixing_fx
    on
        priced.fixing_fx_source = fixing_fx.fx_source
        and listings.currency = fixing_fx.from_currency
        and priced.currency = fixing_fx.to_currency
        and days.date = fixing_fx.date
