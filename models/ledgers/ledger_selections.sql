-- If the start shares its selection day with the first rebalance, that day's rows are the rebalance's.
with events as (
    select events.*, verdicts.last_date
    from {{ ref('rebalances') }} as events
    inner join {{ ref('verdicts') }} as verdicts on events.index_id = verdicts.index_id
    where
        verdicts.is_published
        and events.kind != 'review'
        and events.selection_date > verdicts.after_date
        and events.selection_date <= verdicts.last_date
    qualify
        row_number()
            over (
                partition by events.index_id, events.selection_date
                order by events.kind = 'rebalance' desc, events.event_id
            )
        = 1
)

select
    events.index_id,
    events.kind,
    events.selection_date,
    events.fixing_date,
    events.effective_date,
    events.rulebook_id,
    selections.security_id,
    selections.is_selected,
    selections.is_member,
    coalesce(selections.is_significant_ipo, false) as is_significant_ipo,
    selections.stage,
    selections.reason,
    selections.theme,
    selections.rank,
    targets.uncapped_weight,
    targets.weight as target_weight,
    targets.bound_by,
    reread.weight as fixing_weight,
    reread.bound_by as fixing_bound_by
from {{ ref('selections') }} as selections
inner join events on selections.event_id = events.event_id
left join {{ ref('target_weights') }} as targets
    on selections.event_id = targets.event_id and selections.security_id = targets.security_id
left join (select * from {{ ref('revised_weights') }} where is_reread) as reread
    on
        selections.event_id = reread.event_id and selections.security_id = reread.security_id
        and events.last_date >= reread.date
