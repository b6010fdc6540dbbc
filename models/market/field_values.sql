-- Every value a rule reads, as of the day it reads it. A missing value has no row, unless an FX rate is to blame.
with supplied as (
    select
        requests.field_id,
        requests.date,
        attributes.security_id,
        attributes.value as text,
        attributes.number
    from {{ ref('field_requests') }} as requests
    inner join {{ ref('stg_attributes') }} as attributes
        on requests.name = attributes.attribute and requests.date between attributes.valid_from and attributes.valid_to
    where
        requests.source = 'attribute' or requests.name in ('volatility', 'region', 'market_class', 'company_market_cap')
),

derived as (
    select * from {{ ref('size_values') }}
    union all by name
    select * from {{ ref('liquidity_values') }}
    union all by name
    select * from {{ ref('volatility_values') }}
    union all by name
    select * from {{ ref('listing_values') }}
)

select * from supplied
union all by name
select
    derived.* exclude (text, number),
    -- 15 digits shed the binary error, so that a figure that is exactly at a limit on paper is at it here.
    cast(printf('%.15g', cast(derived.number as double)) as double) as number,
    coalesce(derived.text, if(
        derived.number < 1e4,
        printf('%.6g', cast(derived.number as double)),
        format('{:,.2f}', cast(derived.number as double))
    )) as text
from derived
anti join supplied
    on
        derived.field_id = supplied.field_id
        and derived.date = supplied.date
        and derived.security_id = supplied.security_id
where
    coalesce(derived.text, derived.missing_fx, cast(derived.missing_volumes as varchar)) is not null
    or derived.number is not null
