{{ config(materialized='work_view') }}

-- An attribute holds from its date until the next. An empty value withdraws it.
with dated as (
    select
        *,
        lead(date - 1, 1, date '9999-12-31') over (partition by security_id, attribute order by date) as valid_to
    from ({{ under_lasting_ids(
        ref('all_attributes'), ref('identities'), 'date', 'given.date, given.attribute'
    ) }})
)

select
    security_id,
    attribute,
    date as valid_from,
    valid_to,
    value,
    number
from dated
where value is not null
