{#
    The shares that the weights of a rebalance or review bought on their fixing day, as later events have left them.
    `is_merged` is null for a target that nothing has happened to.
#}
{% macro fixed_shares(series, targets, pending_changes, quotes) %}
    with weighing as not materialized (
        select
            series_no,
            event_id,
            market_id,
            fixing_date,
            takes_targets,
            takes_review,
            review.weights as reviewed_weights,
            removed_ids,
            if(takes_fixed_value, fixed_values[1], value_before) as whole
        from {{ series }} as series
    ),

    weighted as (
        select weighing.* exclude (reviewed_weights), unnest(targets.weights, recursive := true)
        from weighing
        left join {{ targets }} as targets on weighing.event_id = targets.event_id
        where weighing.takes_targets
        union all by name
        select * exclude (reviewed_weights), unnest(reviewed_weights, recursive := true)
        from weighing
        where takes_review
    ),

    final_changes as (select * from {{ pending_changes }} where valid_to is null),

    targets_left as (
        select
            weighted.* exclude (security_id),
            coalesce(changes.security_id, weighted.security_id) as security_id,
            if(changes.series_no is null, weighted.security_id, changes.fixed_security_id) as fixed_security_id,
            changes.growth,
            changes.is_merged
        from weighted
        left join (select * from final_changes where target_weight is null) as changes
            on
                weighted.series_no = changes.series_no
                and weighted.event_id = changes.event_id
                and weighted.security_id = changes.chosen_security_id
        where changes.has_left is not true
        union all by name
        select
            weighing.*,
            changes.target_weight as weight,
            changes.security_id,
            changes.fixed_security_id,
            changes.growth,
            changes.is_merged
        from weighing
        inner join final_changes as changes
            on weighing.series_no = changes.series_no and weighing.event_id = changes.event_id
        where weighing.takes_targets and changes.target_weight is not null and not changes.has_left
    )

    select
        targets_left.series_no,
        targets_left.security_id,
        targets_left.weight * targets_left.whole
        / if(targets_left.fixed_security_id is null, 1, quotes.price * quotes.fixing_fx_rate)
        * if(targets_left.is_merged is null, 1, targets_left.growth) as shares,
        targets_left.is_merged
    from targets_left
    left join {{ quotes }} as quotes
        on
            targets_left.market_id = quotes.market_id
            and targets_left.fixing_date = quotes.date
            and targets_left.fixed_security_id = quotes.security_id
    -- A review's removal stands, even for a name that has since become a successor.
    where targets_left.takes_targets or not list_contains(targets_left.removed_ids, targets_left.security_id)
{% endmacro %}
