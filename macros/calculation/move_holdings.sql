{#
    Applies the step to each security: the shares it keeps or receives in kind, and those it is given from a weight.
    What that leaves over or short is settled afterwards. Ends in `moved`.
#}
{% macro move_holdings(transfers, targets, pending_changes, quotes) %}
    step_transfers as (
        select
            transfers.*,
            stepping.value_before,
            stepping.steps_in_shares,
            held.shares,
            held.price,
            held.local_price,
            held.first_weight,
            held.last_weight
        from stepping
        inner join {{ transfers }} as transfers
            on
                stepping.series_no = transfers.series_no and stepping.date = transfers.date
                and stepping.phase = transfers.phase
        left join held on transfers.series_no = held.series_no and transfers.security_id = held.security_id
        -- A frozen member is past all corporate actions.
        where
            transfers.action in ('weight', 'add')
            or (
                held.security_id is not null
                and (held.frozen_price is null or stepping.kind in ('instruction', 'anchor'))
            )
    ),

    additions as (
        select
            peers.series_no,
            peers.security_id,
            -- Most members of a benchmark hold one multiple of their float shares, which the median finds.
            if(
                bool_or(peers.joins_at_median),
                median(held.shares * held.price * (peers.size / peers.peer.size)),
                {{ exact_sum('held.shares * held.price') }} / {{ total_size('peers.peer.size / peers.size') }}
            ) as value
        from (
            select series_no, security_id, size, joins_at_median, unnest(peers) as peer from step_transfers
            where action = 'add'
        ) as peers
        inner join held on peers.series_no = held.series_no and peers.peer.security_id = held.security_id
        where
            peers.peer.size > 0 and held.frozen_price is null and not held.is_insolvent and not held.is_spin_off
            and held.last_weight is distinct from 0
        group by peers.series_no, peers.security_id
    ),

    weighing as not materialized (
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
        from stepping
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

    places as (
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
    ),

    fixed as materialized (
        select
            places.series_no,
            places.security_id,
            places.weight * places.whole
            / if(places.fixed_security_id is null, 1, quotes.price * quotes.fixing_fx_rate)
            * if(places.is_merged is null, 1, places.growth) as shares,
            places.is_merged
        from places
        left join {{ quotes }} as quotes
            on
                places.market_id = quotes.market_id
                and places.fixing_date = quotes.date
                and places.fixed_security_id = quotes.security_id
        -- A review's removal stands, even for a name that has since become a successor.
        where places.takes_targets or not list_contains(places.removed_ids, places.security_id)
    ),

    -- The few securities that something happens to can have several legs, so only they are grouped.
    legs as (
        select
            series_no,
            security_id,
            cause,
            action != 'freeze' as gives_up,
            if(action = 'freeze', local_price, null) as frozen_price,
            shares * (terms - price) as gap,
            if(weight > 0, weight * value_before, null) as named_value,
            weight > 0 as is_given
        from step_transfers
        where action not in ('spin_off', 'stock', 'add', 'succeed')

        union all by name
        select
            series_no,
            security_id,
            cause,
            -shares as received,
            coalesce(additions.value, 'nan') as received_value,
            true as receives,
            true as becomes_member,
            true as is_added
        from step_transfers
        left join additions using (series_no, security_id)
        where action = 'add'

        union all by name
        select
            givers.series_no,
            givers.receiver_id as security_id,
            givers.cause,
            givers.shares * givers.ratio as received,
            givers.shares * givers.held_premium as held_premium,
            if(givers.action in ('replace', 'succeed'), givers.shares * givers.price, null) as received_value,
            givers.action = 'succeed' as becomes_member,
            givers.action = 'spin_off' as is_spin_off,
            true as receives,
            -- In a phased rebalance, a target's successor goes the rest of its way.
            received_value > 0 and givers.last_weight > 0 as inherits_path,
            if(inherits_path, if(givers.steps_in_shares, received_value, 1), null) as path_unit,
            givers.first_weight * path_unit as first_weight,
            givers.last_weight * path_unit as last_weight
        from step_transfers as givers
        left join held on givers.series_no = held.series_no and givers.receiver_id = held.security_id
        -- Only a member can take a merger's stock terms.
        where
            givers.action in ('replace', 'succeed', 'spin_off')
            or (givers.action = 'stock' and held.security_id is not null)

        union all by name
        select series_no, security_id, coalesce(shares, 'nan') as fixed, not is_merged as is_given
        from fixed
        where is_merged is not null
    ),

    touched as (
        select
            series_no,
            security_id,
            min(cause) as cause,
            max(gap) as gap,
            max(frozen_price) as frozen_price,
            max(named_value) as named_value,
            {% for flag in [
                'gives_up', 'receives', 'is_given', 'is_spin_off', 'becomes_member', 'is_added', 'inherits_path'
            ] %}
                bool_or({{ flag }}) as {{ flag }},
            {% endfor %}
            {% for amount in [
                'received', 'received_value', 'held_premium', 'fixed', 'path_unit', 'first_weight', 'last_weight'
            ] %}
                {{ exact_sum('coalesce(' ~ amount ~ ', 0)') }} as {{ amount }}{{ ',' if not loop.last }}
            {% endfor %}
        from legs
        group by series_no, security_id
    ),

    lines as (
        select
            series_no,
            security_id,
            touched.cause,
            held.shares as shares_before,
            held.security_id is not null as was_held,
            coalesce(held.shares * held.price, 0) as value_before,
            coalesce(if(touched.gives_up, touched.gap, touched.held_premium), 0) as gap,
            coalesce(held.frozen_price, touched.frozen_price) as frozen_price,
            held.frozen_price is not null or held.is_insolvent as is_suspended,
            coalesce(held.is_spin_off, touched.is_spin_off, false) and touched.becomes_member is not true
                as is_spin_off,
            coalesce(touched.becomes_member, false) as becomes_member,
            held.first_weight,
            held.last_weight,
            touched.inherits_path and touched.is_added is not true and (held.last_weight is not null or not was_held)
                as inherits_path,
            touched.path_unit,
            touched.first_weight as inherited_first_weight,
            touched.last_weight as inherited_last_weight,
            untouched.security_id is not null or coalesce(touched.is_given, false) as is_given,
            coalesce(touched.gives_up, false) as gives_up,
            coalesce(touched.receives, false) as receives,
            if(was_held, held.shares, 0) + if(touched.security_id is null, 0, touched.received) as in_kind,
            if(touched.security_id is null, 0, touched.received_value) as received_value,
            touched.named_value,
            if(untouched.security_id is null, 0, untouched.shares)
            + if(touched.security_id is null, 0, touched.fixed) as fixed
        from held
        full join (select * from fixed where is_merged is null) as untouched using (series_no, security_id)
        full join touched using (series_no, security_id)
    ),

    moved as (
        select
            lines.series_no,
            lines.security_id,
            if(stepping.takes_over, null, lines.shares_before) as shares_before,
            lines.gap,
            lines.value_before,
            coalesce(lines.cause, stepping.kind) as cause,
            case
                when stepping.takes_targets or stepping.names_all or lines.is_given or lines.gives_up then false
                when stepping.kind = 'adjustment' and lines.is_suspended is not true
                    then lines.was_held and not list_contains(stepping.removed_ids, lines.security_id)
                else lines.was_held or lines.receives
            end as keeps,
            keeps or lines.is_given as is_held,
            if(keeps or stepping.kind = 'instruction', lines.frozen_price, null) as frozen_at,
            lines.is_spin_off and (
                keeps or stepping.kind = 'adjustment' or (stepping.phase_share is not null and not lines.is_given)
            ) as is_spin_off,
            lines.is_suspended,
            stepping.phase_share,
            stepping.steps_in_shares,
            -- Between the days of a phase in shares, the value that the two weights are multiples of.
            if(
                stepping.steps_in_shares and stepping.phase_share is null and stepping.kind != 'anchor',
                lines.value_before + if(lines.inherits_path, lines.path_unit, 0),
                null
            ) as path_value,
            {% for weight in ['first_weight', 'last_weight'] %}
                case
                    when not keeps then null
                    when lines.inherits_path and stepping.steps_in_shares
                        then (coalesce(lines.{{ weight }}, 0) * lines.value_before + lines.inherited_{{ weight }})
                        / path_value
                    when lines.inherits_path then coalesce(lines.{{ weight }}, 0) + lines.inherited_{{ weight }}
                    when not lines.becomes_member and (lines.received_value = 0 or lines.last_weight > 0)
                        then lines.{{ weight }}
                end as {{ weight }},
            {% endfor %}
            coalesce(frozen_at, quotes.price) * quotes.fx_rate as unit_value,
            case
                when not keeps then 0
                when stepping.is_price_weighted then stepping.common_shares
                else lines.in_kind + if(lines.received_value = 0, 0, lines.received_value / unit_value)
            end as kept,
            case
                when not lines.is_given then 0
                when stepping.is_price_weighted then stepping.common_shares
                when lines.named_value is null then lines.fixed
                else lines.named_value / unit_value
            end as given
        from lines
        left join stepping on lines.series_no = stepping.series_no
        left join {{ quotes }} as quotes
            on
                stepping.market_id = quotes.market_id and stepping.date = quotes.date
                and lines.security_id = quotes.security_id
    )
{% endmacro %}
