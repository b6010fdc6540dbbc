{{ config(materialized='work_table') }}

-- The days on which a security has no close, though its exchange had a session.
select
    quotes.market_id,
    quotes.security_id,
    quotes.date,
    quotes.day_no,
    quotes.close_date,
    quotes.price * quotes.fx_rate as value
from {{ ref('quotes') }} as quotes
inner join {{ ref('stg_securities') }} as securities on quotes.security_id = securities.security_id
inner join {{ ref('exchange_days') }} as sessions
    on securities.calendar = sessions.calendar and quotes.date = sessions.date
where
    quotes.close_date < quotes.date and quotes.close_date < sessions.last_session
    and coalesce(quotes.date < securities.exit_date, true)
    and quotes.date <= (select until from {{ source('definition', 'load') }})
