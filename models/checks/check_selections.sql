-- Selections that lacked what they needed, came out short, or let in a name that the screens stop.
with events as (
    select
        events.*,
        rulebooks.skips_unpriced,
        rulebooks.universe,
        len(rulebooks.rank_weights) as rank_weights,
        events.kind = 'start' and overlay.warm_up_days > 0 as is_early_start
    from {{ ref('rebalances') }} as events
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on events.rulebook_id = rulebooks.rulebook_id
    left join {{ source('definition', 'overlays') }} as overlay on events.index_id = overlay.index_id
    where events.is_in_window and events.kind != 'review'
),

outcomes as (
    select
        events.*,
        coalesce(counts.chosen, 0) as chosen,
        if(events.is_early_start, '. The volatility target needs this much history before the start', '')
            as why_so_early
    from events
    left join (
        select event_id, count(*) as chosen
        from {{ ref('selections') }}
        where is_selected
        group by all
    ) as counts on events.event_id = counts.event_id
),

commonest_reasons as (
    select event_id, mode(split_part(reason, '; has ', 1) order by reason) as reason
    from {{ ref('selections') }}
    where
        event_id in (
            select event_id from outcomes
            where chosen = 0
        )
    group by all
)

select
    outcomes.index_id,
    outcomes.selection_date as date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'member_count' as rule,
    'nothing can be selected on ' || outcomes.selection_date || ': '
    || coalesce(
        'the commonest reason is: ' || commonest_reasons.reason,
        if(outcomes.universe = 'members', 'the members table has no list by then', 'no security has a price by then')
    )
    || outcomes.why_so_early as message
from outcomes
left join commonest_reasons on outcomes.event_id = commonest_reasons.event_id
where outcomes.chosen = 0

union all
select
    index_id,
    selection_date as date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'member_count' as rule,
    chosen || ' members are selected for ' || rank_weights || ' weights by rank' as message
from outcomes
where chosen > 0 and chosen != rank_weights

union all
select
    outcomes.index_id,
    outcomes.selection_date as date,
    cast(null as varchar) as security_id,
    'warning' as severity,
    'short_selection' as rule,
    'only ' || outcomes.chosen || ' of ' || steps.keep_count || ' members can be selected' as message
from outcomes
inner join {{ source('definition', 'steps') }} as steps on outcomes.rulebook_id = steps.rulebook_id and steps.is_last
where
    outcomes.chosen between 1 and steps.keep_count - 1
    and (steps.drops_max_per or steps.refills)
    and outcomes.kind != 'reweighting'

union all
select
    outcomes.index_id,
    outcomes.selection_date as date,
    selections.security_id,
    if(outcomes.skips_unpriced, 'warning', 'error') as severity,
    'missing_price' as rule,
    selections.security_id
    || if(
        securities.security_id is null,
        ' is not in the securities table',
        ' has no price by ' || outcomes.selection_date
    )
    || if(outcomes.skips_unpriced, ', and is left out', outcomes.why_so_early) as message
from {{ ref('selections') }} as selections
inner join outcomes on selections.event_id = outcomes.event_id
left join {{ ref('stg_securities') }} as securities on selections.security_id = securities.security_id
where selections.reason = 'no price yet' and (outcomes.skips_unpriced is not true or securities.security_id is null)

union all
select
    events.index_id,
    events.selection_date as date,
    selections.security_id,
    'error' as severity,
    'screen' as rule,
    selections.security_id || ' is selected but ' || failure as message
from {{ ref('selections') }} as selections
inner join events on selections.event_id = events.event_id
inner join {{ ref('screen_failures') }} as failures
    on
        events.rulebook_id = failures.rulebook_id
        and events.selection_date = failures.date
        and selections.security_id = failures.security_id
cross join
    lateral (
        select {{ screen_failure('failures', 'selections.is_member', 'selections.is_significant_ipo') }} as failure
    )
where selections.is_selected and events.kind != 'reweighting' and failure is not null

union all
select
    events.index_id,
    events.selection_date as date,
    selections.security_id,
    'warning' as severity,
    'unmatched_value' as rule,
    selections.security_id || ' has a score but is in none of the classes, and is left out; it has '
    || results.reading as message
from {{ ref('selections') }} as selections
inner join events on selections.event_id = events.event_id
inner join {{ source('definition', 'rules') }} as classes
    on events.rulebook_id = classes.rulebook_id and classes.role = 'class' and classes.rule_no = 1
{{ join_reading(
    ref('all_results'), 'results', 'test_id', 'classes.test_id', 'events.selection_date', 'selections.security_id'
) }}
where selections.reason = 'in none of the classes'
