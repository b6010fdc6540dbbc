-- A security's first close in a new currency, with the units of it that one of the old is worth.
with closes as (
    select
        prices.security_id,
        prices.date,
        listings.currency,
        lag(listings.currency) over (partition by prices.security_id order by prices.date) as old_currency
    from {{ ref('stg_prices') }} as prices
    inner join (
        select * from {{ ref('stg_listings') }}
        qualify count(distinct currency) over (partition by security_id) > 1
    ) as listings
        on prices.security_id = listings.security_id and prices.date between listings.valid_from and listings.valid_to
)

select closes.*, {{ fx_rate('fx') }} as rate
from closes
left join {{ ref('closing_fx') }} as fx
    on closes.old_currency = fx.from_currency and closes.currency = fx.to_currency and closes.date = fx.date
where closes.currency != closes.old_currency
