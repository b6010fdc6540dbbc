{#
    Applies the step to each security: the shares it keeps or receives in kind, and those it is given from a weight.
    What that leaves over or short is settled afterwards. Ends in `moved`.
#}
{% macro move_holdings(transfers, targets, pending_changes, quotes) %}
    step_transfers as (
        select transfers.*, stepping.value_before, held.shares, held.price, held.local_price
        from stepping
        inner join {{ transfers }} as transfers
            on stepping.series_no = transfers.series_no and stepping.date = transfers.date and stepping.phase = transfers.phase
        left join held on transfers.series_no = held.series_no and transfers.security_id = held.security_id
        -- A frozen member is past all corporate actions.
        where transfers.action = 'weight' or (held.security_id is not null and (held.frozen_price is null or stepping.kind = 'instruction'))
    ),

    weighted as (
        select stepping.series_no, targets.security_id, targets.weight
        from stepping
        inner join {{ targets }} as targets on stepping.event_id = targets.event_id
        where stepping.takes_targets
        union all
        select series_no, unnest(review.weights).security_id, unnest(review.weights).weight
        from stepping
        where takes_review
    ),

    legs as (
        select
            held.series_no,
            held.security_id,
            held.shares as shares_before,
            held.shares * held.price as value_before,
            held.frozen_price,
            held.is_spin_off,
            case
                when stepping.takes_targets then null
                when held.frozen_price is not null or held.is_insolvent then held.shares
                when stepping.takes_review and list_contains(
                    list_transform(stepping.review.members, lambda member: member.security_id), held.security_id
                ) then null
                else held.shares
            end as kept,
            -- A null in the shares must not pass for having left.
            kept is not null or held.shares is null as stays
        from held
        inner join stepping on held.series_no = stepping.series_no

        union all by name
        select
            series_no,
            security_id,
            cause,
            action in ('leave', 'remove', 'replace', 'weight') as gives_up,
            if(action = 'freeze', local_price, null) as frozen_price,
            shares * (terms - price) as gap,
            if(weight > 0, weight * value_before, null) as named_value,
            weight > 0 as is_given
        from step_transfers
        where action != 'spin_off'

        union all by name
        select
            givers.series_no,
            givers.receiver_id as security_id,
            givers.cause,
            givers.shares * givers.ratio as received,
            if(givers.action = 'replace', givers.shares * givers.price, null) as received_value,
            givers.action = 'spin_off' as is_spin_off,
            true as stays
        from step_transfers as givers
        -- Only a member can take a merger's stock terms.
        where givers.action in ('replace', 'spin_off') or (givers.series_no, givers.receiver_id) in (select (series_no, security_id) from held)

        union all by name
        select
            weighted.series_no,
            coalesce(changes.security_id, weighted.security_id) as security_id,
            weighted.weight * if(stepping.takes_fixed_value, stepping.fixed_values[1], stepping.value_before)
            / (quotes.price * quotes.fixing_fx_rate) * coalesce(changes.growth, 1) as fixed,
            not coalesce(changes.is_merged, false) as is_given
        from weighted
        inner join stepping on weighted.series_no = stepping.series_no
        left join (select * from {{ pending_changes }} where valid_to is null) as changes
            on
                weighted.series_no = changes.series_no
                and stepping.event_id = changes.event_id
                and weighted.security_id = changes.chosen_security_id
        left join {{ quotes }} as quotes
            on
                stepping.market_id = quotes.market_id
                and stepping.fixing_date = quotes.date
                and coalesce(changes.fixed_security_id, weighted.security_id) = quotes.security_id
        where changes.has_left is not true
    ),

    lines as (
        select
            series_no,
            security_id,
            min(cause) as cause,
            max(shares_before) as shares_before,
            coalesce(max(value_before), 0) as value_before,
            coalesce(max(gap), 0) as gap,
            max(frozen_price) as frozen_price,
            coalesce(bool_and(is_spin_off), false) as is_spin_off,
            coalesce(bool_or(is_given), false) as is_given,
            coalesce(bool_or(stays), false) and not coalesce(bool_or(gives_up), false) as stays,
            coalesce(max(kept), 0) + {{ exact_sum('coalesce(received, 0)') }} as kept,
            {{ exact_sum('coalesce(received_value, 0)') }} as received_value,
            max(named_value) as named_value,
            if(count(fixed) > 1, {{ exact_sum('coalesce(fixed, 0)') }}, max(fixed)) as fixed
        from legs
        group by series_no, security_id
    ),

    moved as (
        select
            lines.series_no,
            lines.security_id,
            lines.shares_before,
            lines.value_before,
            lines.gap,
            coalesce(lines.cause, stepping.kind) as cause,
            lines.stays and not lines.is_given and not stepping.names_all as keeps,
            keeps or lines.is_given as is_held,
            if(keeps or stepping.kind = 'instruction', lines.frozen_price, null) as frozen_price,
            lines.is_spin_off and (keeps or stepping.kind = 'adjustment') as is_spin_off,
            coalesce(if(keeps or stepping.kind = 'instruction', lines.frozen_price, null), quotes.price) * quotes.fx_rate as unit_value,
            if(keeps, lines.kept + if(lines.received_value = 0, 0, lines.received_value / unit_value), 0) as kept,
            if(lines.is_given, coalesce(lines.fixed, lines.named_value / unit_value), 0) as given
        from lines
        inner join stepping on lines.series_no = stepping.series_no
        left join {{ quotes }} as quotes
            on stepping.market_id = quotes.market_id and stepping.date = quotes.date and lines.security_id = quotes.security_id
    )
{% endmacro %}
