{{ config(materialized='view') }}

-- The universe of each selection, with the reason where a security cannot be chosen whatever the screens say.
with universes as (
    select * from {{ ref('listed_universes') }}
    union all by name
    select
        events.event_id,
        securities.security_id
    from {{ ref('due_events') }} as events
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on events.rulebook_id = rulebooks.rulebook_id
    inner join {{ ref('stg_securities') }} as securities on events.selection_date >= securities.first_close_date
    where events.kind in ('start', 'rebalance') and rulebooks.universe = 'all'
)

select
    universes.event_id,
    universes.security_id,
    universes.listed_weight,
    case
        when securities.exit_date <= events.selection_date then securities.exit_type || ' on ' || securities.exit_date
        when universes.has_left then 'has left the index since it was listed'
        when coalesce(securities.first_close_date > events.selection_date, true) then 'no price yet'
    end as exclusion
from universes
inner join {{ ref('schedule') }} as events on universes.event_id = events.event_id
left join {{ ref('stg_securities') }} as securities on universes.security_id = securities.security_id
