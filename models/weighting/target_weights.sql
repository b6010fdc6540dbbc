-- Each chosen member's weight, after the caps. Null where the weights could not be made.
with members as (select * from {{ ref('uncapped_weights') }}),

totals as (
    select
        event_id,
        {{ total_size('size') }} as size
    from members
    group by event_id
),

capped as (
    select
        event_id,
        relaxation,
        result.relaxed_to,
        unnest(result.weights, recursive := true)
    from {{ ref('cappings') }}
)

select
    members.event_id,
    members.security_id,
    coalesce(kept.uncapped_weight, members.size / totals.size) as uncapped_weight,
    coalesce(kept.target_weight, if(cappings.event_id is null, members.size / totals.size, capped.weight)) as weight,
    if(kept.event_id is not null, kept.bound_by, capped.bound_by || coalesce(
        if(capped.bound_by = capped.relaxation, ', relaxed to ' || {{ as_percent('capped.relaxed_to') }}, null), ''
    )) as bound_by,
    members.size is null as lacks_size
from members
inner join totals on members.event_id = totals.event_id
left join {{ ref('cappings') }} as cappings on members.event_id = cappings.event_id
left join capped on members.event_id = capped.event_id and members.security_id = capped.security_id
left join {{ ref('kept_selections') }} as kept
    on members.event_id = kept.event_id and members.security_id = kept.security_id
