-- Every value a rule reads, as of the day it reads it. A missing value has no row, unless an FX rate is to blame.
-- noqa: disable=PRS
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
        requests.source = 'attribute'
        or (
            requests.name in ('volatility', 'region', 'market_class', 'company_market_cap')
            and requests.is_function is null
        )
),

derived as (
    select * from {{ ref('size_values') }}
    union all by name
    select * from {{ ref('liquidity_values') }}
    union all by name
    select * from {{ ref('volatility_values') }}
    union all by name
    select * from {{ ref('return_values') }}
    union all by name
    select * from {{ ref('yield_values') }}
    union all by name
    select * from {{ ref('listing_values') }}
),

plain as materialized (
    select * from supplied
    union all by name
    select
        derived.* exclude (text, number),
        {{ field_number('derived.number') }} as number,
        coalesce(derived.text, {{ field_text('derived.number') }}) as text
    from derived
    anti join supplied using (field_id, date, security_id)
    where
        coalesce(derived.text, derived.missing_fx, cast(derived.missing_volumes as varchar)) is not null
        or derived.number is not null
),

subjects as (
    select requests.field_id, requests.date, securities.security_id
    from {{ ref('field_requests') }} as requests
    cross join {{ ref('stg_securities') }} as securities
    where requests.stage = 0
)

select * from plain
union all by name
select
    formulas.* exclude (number),
    {{ field_number('formulas.number') }} as number,
    {{ field_text('formulas.number') }} as text
from ({{ evaluate_formulas('subjects', source('definition', 'formula_steps'), 'plain') }}) as formulas
where formulas.number is not null
