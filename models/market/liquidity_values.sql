{{ config(materialized='work_view') }}

-- Value traded a session, and the share of sessions traded, over the last months.
with window_days as (
    select
        *,
        cast(unnest(generate_series(date - to_months(span) + interval 1 day, date, interval 1 day)) as date) as day
    from {{ ref('field_requests') }}
    where source = 'liquidity'
),

security_days as (
    select
        window_days.*,
        securities.security_id,
        listings.currency as price_currency,
        prices.close,
        prices.volume,
        sessions.is_session,
        prices.close * prices.volume * {{ fx_rate('fx') }} as value_traded
    from window_days
    inner join {{ ref('stg_securities') }} as securities on window_days.date >= securities.first_close_date
    {{ join_listing(ref('listing_starts'), 'starts', 'securities.security_id', 'window_days.date') }}
    inner join {{ ref('exchange_days') }} as sessions
        on securities.calendar = sessions.calendar and window_days.day = sessions.date
    {{ join_listing(ref('stg_listings'), 'listings', 'securities.security_id', 'window_days.day') }}
    left join {{ ref('stg_prices') }} as prices
        on securities.security_id = prices.security_id and window_days.day = prices.date
    left join {{ ref('closing_fx') }} as fx
        on
            listings.currency = fx.from_currency
            and window_days.currency = fx.to_currency
            and window_days.day = fx.date
    where
        (window_days.day >= starts.listed_on or window_days.counts_all_sessions)
        and not (window_days.ignores_half_days and sessions.is_session and not sessions.is_full_session)
),

totals as (
    select
        field_id,
        date,
        security_id,
        name,
        count(*) filter (where is_session) as sessions,
        count(close) filter (where is_session and volume is distinct from 0) as sessions_traded,
        count(close) > 0 and count(volume) = 0 as has_no_volume,
        count(close) - count(volume) as missing_volumes,
        {{ exact_sum('coalesce(value_traded, 0)', bits=40) }} as total_traded,
        arg_min(price_currency || ' to ' || currency || ' on ' || day, day)
        filter (where volume is not null and value_traded is null) as missing_fx
    from security_days
    group by field_id, date, security_id, name
)

select
    field_id,
    date,
    security_id,
    missing_fx,
    if(name = 'value_traded', nullif(missing_volumes, 0), null) as missing_volumes,
    case
        when name = 'days_traded' then sessions_traded / sessions
        when not has_no_volume and missing_fx is null then total_traded / sessions
    end as number
from totals
where sessions > 0
