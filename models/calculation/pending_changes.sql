-- What becomes of a chosen name between the selection day and the day it takes effect. Only names that something
-- happens to are here. `growth` is the shares of `security_id` for one fixing-day share of `fixed_security_id`.
with recursive events as (
    select
        series.series_no,
        series.market_id,
        series.treatment_id,
        events.*
    from {{ ref('rebalances') }} as events
    inner join {{ source('definition', 'series') }} as series on events.index_id = series.index_id
    where events.is_in_window and least(events.selection_date, events.fixing_date) < events.effective_date
),

happenings as (
    select
        events.series_no,
        events.event_id,
        exits.security_id,
        exits.date,
        if(exits.treatment = 'pro_rata', 1, 3) as position,
        if(
            exits.treatment = 'pro_rata' and exits.ratio is not null and exits.date > events.fixing_date,
            'merge',
            'leave'
        ) as action,
        exits.other_security_id,
        exits.ratio
    from events
    inner join {{ ref('exits') }} as exits
        on
            events.index_id = exits.index_id
            and exits.ex_date > events.selection_date
            and exits.ex_date <= events.effective_date

    union all
    select events.series_no, events.event_id, actions.security_id, actions.date, 2, 'grow', null, actions.fixing_factor
    from events
    inner join (
        select * from {{ ref('action_factors') }}
        where is_last and fixing_factor != 1
    ) as actions
        on
            events.treatment_id = actions.treatment_id
            and actions.date > events.fixing_date
            and actions.date <= events.effective_date
    semi join {{ ref('reachable') }} as reachable
        on events.index_id = reachable.index_id and actions.security_id = reachable.security_id

    union all
    select
        events.series_no,
        events.event_id,
        instructions.security_id,
        instructions.date,
        4,
        case
            when instructions.action = 'remove' then 'leave' when
                instructions.date <= events.fixing_date
                then 'rename'
            else 'swap'
        end,
        instructions.other_security_id,
        leaver.last_price * leaver.fx_rate / (successor.price * successor.fx_rate)
    from events
    inner join {{ ref('dated_instructions') }} as instructions
        on
            events.index_id = instructions.index_id
            and instructions.date > events.selection_date
            and instructions.date <= events.effective_date
            and not instructions.follows_rebalance
    left join {{ ref('quotes') }} as leaver
        on
            events.market_id = leaver.market_id
            and instructions.security_id = leaver.security_id
            and instructions.date = leaver.date
    left join {{ ref('quotes') }} as successor
        on
            events.market_id = successor.market_id
            and instructions.other_security_id = successor.security_id
            and instructions.date = successor.date
),

ordered as (
    select
        *,
        lag(moment, 1, 0)
            over (partition by series_no, event_id, security_id order by moment, action)
            as previous_moment
    from (
        select *, dense_rank() over (partition by series_no, event_id order by date, position) as moment from happenings
    )
),

places as (
    select distinct
        series_no,
        event_id,
        security_id as chosen_security_id,
        security_id as fixed_security_id,
        security_id,
        cast(1 as double) as growth,
        false as has_left,
        false as is_merged,
        cast(0 as bigint) as moment,
        cast(null as date) as valid_from
    from ordered

    union all

    select
        places.series_no,
        places.event_id,
        places.chosen_security_id,
        if(ordered.action = 'rename', ordered.other_security_id, places.fixed_security_id),
        if(ordered.action in ('leave', 'grow'), places.security_id, ordered.other_security_id),
        places.growth * if(ordered.action in ('leave', 'rename'), 1, ordered.ratio),
        if(ordered.action in ('grow', 'merge'), places.has_left, ordered.action = 'leave'),
        places.is_merged or ordered.action = 'merge',
        ordered.moment,
        ordered.date
    from places
    inner join ordered
        on
            places.series_no = ordered.series_no
            and places.event_id = ordered.event_id
            and places.security_id = ordered.security_id
            and places.moment < ordered.moment
            and places.moment >= ordered.previous_moment
)

select
    * exclude (moment),
    lead(valid_from - 1) over (partition by series_no, event_id, chosen_security_id order by moment) as valid_to
from places
where moment > 0
