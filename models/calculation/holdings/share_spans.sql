{{ config(materialized='work_view') }}
-- The holdings as spans of days with unchanged shares. The start day has a span of its own, with its shares unrounded.
with positions as (
    select
        holdings.series_no,
        holdings.security_id,
        holdings.frozen_price,
        holdings.is_spin_off,
        steps.market_id,
        steps.treatment_id,
        steps.first_day_no,
        steps.last_day_no,
        if(steps.kind = 'start', list_prepend(steps.first_day_no - 1, change_days), change_days) as days,
        if(steps.kind = 'start', list_prepend(share_path[1], share_path), share_path) as path
    from {{ ref('holdings') }} as holdings
    inner join {{ ref('steps') }} as steps on holdings.series_no = steps.series_no and holdings.step_no = steps.step_no
    where holdings.is_held and (len(change_days) > 0 or steps.kind = 'start')
),

spans as (
    select
        * exclude (days, path, last_day_no),
        unnest(days) as from_day_no,
        unnest(list_append(days[2:], last_day_no + 1)) - 1 as to_day_no,
        unnest(path[:-2]) as shares_before,
        unnest(path[2:]) as shares
    from positions
)

select * exclude (first_day_no), least(first_day_no, from_day_no) as period_day_no from spans
