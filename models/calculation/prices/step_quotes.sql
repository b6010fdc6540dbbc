-- The quotes of the few days on which a step is taken or shares are fixed. A share that an exit hands out before it has
-- a price counts at its first.
select
    quotes.* exclude (listing_no, day_no, close_date, fx_date, last_price, price),
    coalesce(quotes.price, received.price) as price
from {{ ref('quotes') }} as quotes
semi join (select distinct market_id, unnest([date, fixing_date]) as date from {{ ref('steps') }}) as days
    on quotes.market_id = days.market_id and quotes.date = days.date
left join (
    select distinct market_id, date, receiver_id, price from {{ ref('receipts') }}
    where phase = {{ phase('open_exits') }}
) as received
    on
        quotes.market_id = received.market_id and quotes.date = received.date
        and quotes.security_id = received.receiver_id
