-- Each security's currency, country, exchange and name, for the days on which they hold.
with listings as (
    -- A life's own rows cover all of its days.
    select
        dated.* replace (
            if(dated.valid_from <= lives.valid_from, {{ beginning_of_time() }}, dated.valid_from) as valid_from,
            if(dated.valid_to >= lives.valid_to, date '9999-12-31', dated.valid_to) as valid_to
        ),
        lives.security_id as lasting_id,
        lives.named_from,
        lives.named_to
    from {{ dated_securities(source('input', 'securities')) }} as dated
    left join {{ ref('identities') }} as lives
        on
            dated.security_id = lives.given_id
            and dated.valid_from <= lives.valid_to and dated.valid_to >= lives.valid_from
)

select
    * exclude (lasting_id, named_from, named_to) replace (
        coalesce(lasting_id, security_id) as security_id,
        greatest(valid_from, named_from) as valid_from,
        least(valid_to, named_to) as valid_to
    ),
    listings.security_id as given_id
from listings
where coalesce(listings.valid_from <= named_to and listings.valid_to >= named_from, true)
