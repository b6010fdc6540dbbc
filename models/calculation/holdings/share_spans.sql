{{ config(materialized='work_view') }}

-- The holdings as spans of days with unchanged shares. The start day has a span of its own, with its shares unrounded.
with positions as (
    select
        holdings.series_no,
        holdings.security_id,
        holdings.frozen_price,
        holdings.is_spin_off,
        holdings.change_days,
        holdings.share_path,
        steps.market_id,
        steps.treatment_id,
        steps.kind,
        steps.first_day_no,
        steps.last_day_no
    from {{ ref('holdings') }} as holdings
    inner join {{ ref('steps') }} as steps on holdings.series_no = steps.series_no and holdings.step_no = steps.step_no
    where holdings.is_held
)

select
    * exclude (change_days, share_path, kind, first_day_no, last_day_no),
    first_day_no as period_day_no,
    unnest(change_days) as from_day_no,
    unnest(list_append(change_days[2:], last_day_no + 1)) - 1 as to_day_no,
    unnest(share_path[:-2]) as shares_before,
    unnest(share_path[2:]) as shares
from positions
where len(change_days) > 0
union all
select
    * exclude (change_days, share_path, kind, first_day_no, last_day_no),
    first_day_no - 1,
    first_day_no - 1,
    first_day_no - 1,
    share_path[1],
    share_path[1]
from positions
where kind = 'start'
