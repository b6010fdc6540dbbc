-- Each step with what it did to the series as a whole.
select
    steps.*,
    holdings.value_before,
    holdings.value_after,
    holdings.gap,
    holdings.fee,
    holdings.divisor_ratio,
    holdings.uses_published_level,
    holdings.review
from {{ ref('steps') }} as steps
inner join {{ ref('holdings') }} as holdings
    on steps.series_no = holdings.series_no and steps.step_no = holdings.step_no
where holdings.security_id is null
