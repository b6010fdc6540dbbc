-- Each step with what it did to the series as a whole.
select
    steps.*,
    holdings.gap,
    unnest(holdings.outcome[1])
from {{ ref('steps') }} as steps
inner join {{ ref('holdings') }} as holdings
    on steps.series_no = holdings.series_no and steps.step_no = holdings.step_no
where holdings.security_id is null
