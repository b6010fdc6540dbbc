-- Each member whose exit brings in the next in rank, on the close whose prices that uses.
with decisions as (
    select
        events.index_id,
        unnest(list_filter(
            arg_max(incumbents.decisions, len(incumbents.decisions)), lambda made: made.heir_id is not null
        )) as made
    from {{ ref('incumbents') }} as incumbents
    inner join {{ ref('followed_events') }} as events on abs(incumbents.event_id) = events.event_id
    where events.has_successors
    group by events.index_id
)

select
    exits.index_id,
    if(exits.treatment = 'pro_rata', exits.previous_date, exits.date) as date,
    if(exits.treatment = 'pro_rata', {{ phase('open_exits') }}, {{ phase('close_exits') }}) as phase,
    exits.security_id,
    decisions.made.heir_id as successor_id
from decisions
inner join {{ ref('exits') }} as exits
    on
        decisions.index_id = exits.index_id and decisions.made.security_id = exits.security_id
        and decisions.made.date = exits.ex_date
where exits.treatment != 'hold'
