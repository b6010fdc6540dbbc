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

brought_in as (
    select *
    from (
        select
            * exclude (targets),
            flatten(list(previous_ids) over (partition by event_id order by date)) as fixed_ids,
            unnest(targets, recursive := true)
        from {{ ref('revisions') }}
        where is_after_fixing
    )
    where not list_contains(previous_ids, security_id)
),

-- The total of the sizes from which the targets were last weighted.
total_sizes as (
    select event_id, arg_max(total_size, date) as size
    from (
        select event_id, date, total_size from {{ ref('revised_weights') }}
        where is_reweighted
        union all
        select event_id, selection_date - 1, {{ total_size('size') }} from {{ ref('uncapped_weights') }}
        semi join brought_in using (event_id)
        group by event_id, selection_date
    )
    group by event_id
),

joiners as (
    select
        names.event_id,
        names.date,
        names.security_id,
        names.is_sized,
        names.is_sized and {{ is_by_field('rulebooks') }} as has_own_size,
        coalesce(
            if(has_own_size, {{ own_size('rulebooks', 'figure') }} / total_sizes.size, names.advised_weight),
            names.even_weight
        ) as weight,
        if(list_contains(names.fixed_ids, names.leaver_id) and not has_own_size, names.leaver_id, null) as leaver_id
    from brought_in as names
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on names.rulebook_id = rulebooks.rulebook_id
    left join total_sizes on names.event_id = total_sizes.event_id
    {{ join_reading(
        ref('all_values'), 'figure', 'field_id', 'rulebooks.weight_field_id', 'names.date', 'names.security_id'
    ) }}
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
    where action in ('remove', 'replace') or weight = 0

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
        -- A place that goes to a successor has nothing left for an acquirer.
        if(
            receipts.series_no is not null and exits.date > events.fixing_date and successors.event_id is null,
            'merge',
            'leave'
        ) as action,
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
    left join (select * from joiners where is_sized) as successors
        on
            events.event_id = successors.event_id and exits.security_id = successors.leaver_id
            and exits.date = successors.date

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
