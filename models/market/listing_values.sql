{{ config(materialized='work_view') }}

-- The columns of securities, and what follows from them: age, region and market class.
with listings as (
    select
        requests.field_id,
        requests.name as field,
        requests.date,
        listings.*,
        starts.listed_on,
        date_diff('month', starts.listed_on, requests.date) as months_apart
    from {{ ref('field_requests') }} as requests
    cross join {{ ref('stg_securities') }} as securities
    {{ join_listing(ref('stg_listings'), 'listings', 'securities.security_id', 'requests.date') }}
    {{ join_listing(ref('listing_starts'), 'starts', 'securities.security_id', 'requests.date') }}
    where requests.source = 'listing'
)

select
    listings.field_id,
    listings.date,
    listings.security_id,
    case listings.field
        {% for column in ['name', 'currency', 'country', 'exchange', 'listing_country'] %}
            when '{{ column }}' then listings.{{ column }}
        {% endfor %}
        when 'security_id' then listings.given_id
        when 'listing_date'
            then if(listings.listing_date <= listings.date, cast(listings.listing_date as varchar), null)
        when 'region' then regions.region
        when 'market_class' then coalesce(supplied.market_class, shipped.market_class)
    end as text,
    case listings.field
        when 'days_listed' then listings.date - listings.listed_on
        when 'months_listed'
            then
                listings.months_apart
                - cast(listings.listed_on > listings.date - to_months(listings.months_apart) as integer)
    end as number
from listings
left join {{ ref('regions') }} as regions on listings.country = regions.country
asof left join {{ source('input', 'market_classes') }} as supplied
    on listings.listing_country = supplied.country and listings.date >= supplied.valid_from
asof left join {{ ref('market_classes') }} as shipped
    on listings.listing_country = shipped.country and listings.date >= shipped.valid_from
