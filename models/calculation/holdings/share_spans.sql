{{ config(materialized='work_view') }}
-- The holdings as spans of days with unchanged shares. The start day has a span of its own, number 0, with its shares
-- unrounded.
with spans as (
    select
        holdings.series_no,
        holdings.security_id,
        holdings.frozen_price,
        holdings.is_spin_off,
        holdings.change_days,
        holdings.share_path,
        steps.market_id,
        steps.treatment_id,
        steps.first_day_no,
        steps.last_day_no,
        unnest(generate_series(if(steps.kind = 'start', 0, 1), len(holdings.change_days))) as span_no
    from {{ ref('holdings') }} as holdings
    inner join {{ ref('steps') }} as steps on holdings.series_no = steps.series_no and holdings.step_no = steps.step_no
    where holdings.is_held
)

select
    * exclude (change_days, share_path, first_day_no, last_day_no, span_no),
    if(span_no = 0, first_day_no - 1, change_days[span_no]) as from_day_no,
    coalesce(change_days[span_no + 1] - 1, last_day_no) as to_day_no,
    share_path[greatest(span_no, 1)] as shares_before,
    share_path[span_no + 1] as shares,
    least(first_day_no, from_day_no) as period_day_no
from spans
