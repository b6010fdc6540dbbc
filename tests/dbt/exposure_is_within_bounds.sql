-- A fixed exposure is that of the definition. Under a volatility target it is between zero and its maximum, and no
-- further than the threshold from what the target gives.
{% set from_date = audit_from() %}

with audited as (select * from ({{ audited_indices() }}) where is_defined
),

exposures as (
    select
        days.*,
        overlays.* exclude (index_id, exposure, cash_weight),
        overlays.exposure as fixed,
        audited.defined_from < audited.start_date as has_one_rule
    from {{ ref('index_exposures') }} as days
    inner join audited on days.index_id = audited.index_id
    inner join {{ source('definition', 'overlays') }} as overlays on days.index_id = overlays.index_id
    where days.date >= {{ from_date }} and days.date >= audited.defined_from
)

select index_id, date, concat('the exposure is ', exposure, ' at a volatility of ' || volatility) as message
from exposures
where
    if(
        target is null,
        exposure is distinct from fixed or applied_exposure != fixed,
        not coalesce(abs(exposure - least(max_exposure, target / volatility)) <= threshold + 1e-9, false)
        or exposure not between 0 and max_exposure
        or (applied_exposure not between 0 and max_exposure and has_one_rule)
    )

union all
{{ stopped_by(['exposure']) }}
