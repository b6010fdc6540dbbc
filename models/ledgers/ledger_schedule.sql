select
    events.index_id,
    events.kind,
    events.selection_date,
    events.fixing_date,
    events.effective_date,
    events.phase_dates[-1] as phased_until
from {{ ref('rebalances') }} as events
inner join {{ ref('verdicts') }} as verdicts on events.index_id = verdicts.index_id
where verdicts.is_published and coalesce(events.effective_date <= verdicts.schedule_until, true)
