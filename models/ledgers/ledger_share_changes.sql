select
    series.index_id,
    series.return_type,
    series.currency,
    {{ step_day('steps') }} as date,
    steps.phase,
    holdings.security_id,
    holdings.cause,
    holdings.shares_before,
    if(holdings.is_held, holdings.shares_after, null) as shares_after,
    if(steps.kind = 'anchor', null, nullif(holdings.gap, 0)) as gap,
    holdings.first_weight,
    holdings.last_weight
from {{ ref('holdings') }} as holdings
inner join {{ ref('steps') }} as steps on holdings.series_no = steps.series_no and holdings.step_no = steps.step_no
inner join {{ ref('published_series') }} as series on holdings.series_no = series.series_no
where
    holdings.security_id is not null
    and (
        holdings.shares_before is distinct from holdings.shares_after
        or holdings.cause != steps.kind
        or not holdings.is_held
        or steps.phase_share is not null
        or (steps.kind = 'anchor' and holdings.gap != 0)
    )
    and {{ step_day('steps') }} between series.start_date and series.last_date
