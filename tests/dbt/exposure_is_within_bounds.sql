-- An exposure is between zero and its maximum, and takes no more risk than the target.
{% set from_date = audit_from() %}

with audited as (select * from ({{ audited_indices() }}) where is_defined
)

select index_id, date, concat('the exposure is ', exposure, ' at a volatility of ', volatility) as message
from {{ ref('index_exposures') }}
inner join audited using (index_id)
inner join {{ source('definition', 'volatility_targets') }} using (index_id)
where
    date >= {{ from_date }} and date >= defined_from
    and (
        not coalesce(exposure between 0 and max_exposure, false)
        or (applied_exposure not between 0 and max_exposure and defined_from < start_date)
        or exposure * volatility > target + 1e-9
    )

union all
{{ stopped_by(['exposure']) }}
