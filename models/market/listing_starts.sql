-- Since when each security counts as listed, as that is known on each day. A listing date counts once it has come and
-- its row holds. That of the first row replaces the first close, and a later row's can only move the start back.
with dates as (
    select
        security_id,
        greatest(valid_from, listing_date) as known_from,
        listing_date,
        listing_date as start_date,
        valid_from = {{ beginning_of_time() }} as replaces_first_close
    from {{ ref('stg_listings') }}
    where listing_date is not null
    union all
    select security_id, first_close_date, null, first_close_date, false
    from {{ ref('stg_securities') }}
    where first_close_date is not null
),

starts as (
    select distinct
        security_id,
        known_from as valid_from,
        if(bool_or(replaces_first_close) over so_far, min(listing_date) over so_far, min(start_date) over so_far)
            as listed_on
    from dates
    window so_far as (partition by security_id order by known_from)
)

select *, lead(valid_from - 1, 1, date '9999-12-31') over (partition by security_id order by valid_from) as valid_to
from starts
