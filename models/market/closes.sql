-- Each close, numbered, beside the one before it.
select
    security_id,
    date,
    close,
    cast(row_number() over by_date as integer) as close_no,
    lag(date) over by_date as previous_date,
    lag(close) over by_date as previous_close,
    lead(date) over by_date as next_date
from {{ ref('stg_prices') }}
window by_date as (partition by security_id order by date)
