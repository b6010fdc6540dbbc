-- Across a rebalance or review, the value that members gain is what others give up, and the level changes by no more
-- than the day's contributions.
{% set from_date = audit_from() %}

with audited as ({{ audited_indices() }}),

levels as (
    select *, lag(date) over by_date as previous_date, level - lag(level) over by_date as change
    from {{ ref('index_levels') }}
    where date >= {{ from_date }}
    window by_date as (partition by index_id, return_type, currency order by date)
),

-- A spun-off share arrives with a value that no trade gave it.
spin_offs as (
    select distinct index_id, date, true as has_spin_off from {{ ref('index_compositions') }}
    where status = 'spin_off' and date >= {{ from_date }}
),

days_after as (
    select levels.*, audited.last_digit * 1.0001 + 1e-9 * abs(levels.level) as tolerance, spin_offs.has_spin_off
    from levels
    left join spin_offs using (index_id, date)
    inner join audited on levels.index_id = audited.index_id
    semi join {{ ref('index_schedule') }} as events
        on levels.index_id = events.index_id and levels.previous_date = events.effective_date
    -- Going on from a kept history takes up its error, and a level that is set owes nothing to the members.
    anti join {{ ref('index_runs') }} as runs
        on levels.index_id = runs.index_id and levels.previous_date = runs.anchor_date
    anti join {{ source('input', 'overrides') }} as overrides
        on levels.index_id = overrides.index_id and overrides.date between levels.previous_date and levels.date
)

select
    days_after.index_id, days_after.date, concat('the level jumps by ', days_after.change - sum(parts.total))
        as message
from days_after
left join (select * from {{ ref('index_contributions') }} where date >= {{ from_date }}) as parts
    on
        {{ same_series('days_after', 'parts') }} and parts.date > days_after.previous_date
        and parts.date <= days_after.date
group by
    days_after.index_id, days_after.return_type, days_after.currency, days_after.date, change, tolerance, has_spin_off
having
    coalesce(abs(days_after.change - sum(parts.total)) > tolerance, true)
    or (has_spin_off is null and abs(sum(parts.rebalancing)) > tolerance)

union all
{{ stopped_by(['level_jump']) }}
