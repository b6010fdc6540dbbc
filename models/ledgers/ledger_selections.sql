-- If the start shares its selection day with the first rebalance, that day's rows are the rebalance's.
with events as (
    select events.*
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
),

-- Joined first, so that the narrow side is the one that is hashed.
weighted as materialized (
    select selections.*, targets.uncapped_weight, targets.weight as target_weight, targets.bound_by
    from {{ ref('selections') }} as selections
    left join {{ ref('target_weights') }} as targets using (event_id, security_id)
),

reread as (
    select events.index_id, events.kind, events.selection_date, revised.security_id, revised.weight, revised.bound_by
    from {{ ref('revised_weights') }} as revised
    inner join {{ ref('rebalances') }} as events on revised.event_id = events.event_id
    inner join {{ ref('verdicts') }} as verdicts on events.index_id = verdicts.index_id
    where revised.is_reread and revised.date <= verdicts.last_date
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
    selections.uncapped_weight,
    selections.target_weight,
    selections.bound_by,
    reread.weight as fixing_weight,
    reread.bound_by as fixing_bound_by
from weighted as selections
inner join events on selections.event_id = events.event_id
left join reread
    on
        events.index_id = reread.index_id
        and events.kind = reread.kind
        and events.selection_date = reread.selection_date
        and selections.security_id = reread.security_id

-- An anchor can fall between a selection, which stays, and its fixing day.
union all by name
select
    kept.* exclude (published_in, superseded_in) replace (
        reread.weight as fixing_weight, reread.bound_by as fixing_bound_by
    )
from {{ published(source('ledger', 'selections')) }} as kept
inner join {{ ref('verdicts') }} as verdicts on kept.index_id = verdicts.index_id
left join reread
    on
        kept.index_id = reread.index_id and kept.kind = reread.kind and kept.selection_date = reread.selection_date
        and kept.security_id = reread.security_id
where
    verdicts.is_published and kept.selection_date <= verdicts.after_date and kept.fixing_date > verdicts.after_date
    and kept.index_id in (select index_id from {{ ref('anchors') }})
