-- The quotes of the few days on which a step is taken or shares are fixed.
select quotes.* exclude (listing_no, day_no, close_date, fx_date, last_price)
from {{ ref('quotes') }} as quotes
semi join (select distinct market_id, unnest([date, fixing_date]) as date from {{ ref('steps') }}) as days
    on quotes.market_id = days.market_id and quotes.date = days.date
