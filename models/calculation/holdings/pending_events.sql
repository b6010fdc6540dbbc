-- What happens to the targets' shares between a selection or review and the day it takes effect, in the order of
-- `moment`. Up to the fixing day, a selection's targets are in revised_weights instead.
with events as (
    select
        series.series_no,
        series.market_id,
        series.treatment_id,
        events.*,
        if(events.kind = 'review', events.selection_date, events.fixing_date) as after_date
    from {{ ref('rebalances') }} as events
    inner join {{ source('definition', 'series') }} as series on events.index_id = series.index_id
    where events.is_in_window and after_date < events.effective_date
),

joiners as (
    select
        revisions.event_id,
        revisions.date,
        revisions.security_id,
        coalesce(revisions.advised_weight, revisions.even_weight) as weight,
        if(list_contains(revisions.fixed_ids, revisions.leaver_id), revisions.leaver_id, null) as leaver_id
    from (
        select
            * exclude (targets),
            flatten(list(previous_ids) over (partition by event_id order by date)) as fixed_ids,
            unnest(targets, recursive := true)
        from {{ ref('revisions') }}
        where is_after_fixing
    ) as revisions
    where not list_contains(revisions.previous_ids, revisions.security_id)
),

leavers as (
    select
        event_id,
        date,
        unnest(list_filter(previous_ids, lambda id: not list_contains(target_ids, id))) as security_id
    from {{ ref('revisions') }}
    where is_after_fixing
),

review_instructions as (
    select events.event_id, events.fixing_date, instructions.*
    from {{ ref('rebalances') }} as events
    inner join {{ ref('dated_instructions') }} as instructions on events.index_id = instructions.index_id
    where
        events.kind = 'review'
        and instructions.date > events.selection_date
        and instructions.date + cast(instructions.follows_rebalance as integer) <= events.effective_date
),

decisions as (
    select event_id, date, security_id, 'leave' as action
    from leavers
    anti join (select event_id, date, leaver_id as security_id from joiners) using (event_id, date, security_id)

    union all by name
    select
        event_id,
        date,
        coalesce(leaver_id, security_id) as security_id,
        if(leaver_id is null, 'join', 'swap') as action,
        joiners.security_id as other_security_id,
        weight
    from joiners

    -- One that comes back starts afresh.
    union all by name
    select event_id, date, security_id, 'forget' as action from joiners

    union all by name
    select
        event_id,
        date,
        security_id,
        other_security_id,
        case when action != 'replace' then 'leave' when date <= fixing_date then 'rename' else 'swap' end as action
    from review_instructions
    where action != 'weight' or weight = 0

    union all by name
    select days.event_id, days.date, reachable.security_id, 'leave' as action
    from (
        select event_id, index_id, date, list(security_id) as named from review_instructions
        where names_all
        group by all
    ) as days
    inner join {{ ref('reachable') }} as reachable on days.index_id = reachable.index_id
    where not list_contains(days.named, reachable.security_id)
),

happenings as (
    select
        events.series_no,
        events.event_id,
        exits.security_id,
        exits.date,
        if(exits.treatment = 'pro_rata', 1, 3) as position,
        if(receipts.series_no is not null and exits.date > events.fixing_date, 'merge', 'leave') as action,
        exits.other_security_id,
        receipts.fixed_ratio as ratio
    from events
    inner join {{ ref('exits') }} as exits
        on
            events.index_id = exits.index_id and exits.ex_date > events.after_date
            and exits.ex_date <= events.effective_date
    left join (select * from {{ ref('receipts') }} where action = 'stock') as receipts
        on
            events.series_no = receipts.series_no and exits.security_id = receipts.security_id
            and exits.previous_date = receipts.date

    union all by name
    select
        events.series_no,
        events.event_id,
        actions.security_id,
        actions.date,
        2 as position,
        'grow' as action,
        actions.fixing_factor as ratio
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

    union all by name
    select
        events.series_no,
        decisions.*,
        if(decisions.action = 'forget', 4, 5) as position,
        if(decisions.action = 'join', 1, leaver.last_price * leaver.fx_rate) / (joiner.price * joiner.fx_rate) as ratio
    from events
    inner join decisions on events.event_id = decisions.event_id
    {% for name, column in [('leaver', 'security_id'), ('joiner', 'other_security_id')] %}
        left join {{ ref('quotes') }} as {{ name }}
            on
                events.market_id = {{ name }}.market_id and decisions.date = {{ name }}.date
                and decisions.{{ column }} = {{ name }}.security_id
    {% endfor %}
)

select *, dense_rank() over (partition by series_no, event_id order by date, position) as moment
from happenings
