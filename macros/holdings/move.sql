{#
    Applies the step to each security. It has the shares `kept` if it `keeps` its own or receives some in kind, and
    otherwise those it is `given` from a weight. What that leaves over or short is settled afterwards.
#}
{% macro moved_members(series, members, fixed, changes, quotes) %}
    with positions as (
        select
            series_no,
            security_id,
            changes.cause,
            held.shares as shares_before,
            held.security_id is not null as was_held,
            coalesce(held.shares * held.price, 0) as value_before,
            coalesce(if(changes.gives_up, changes.gap, changes.held_premium), 0) as gap,
            coalesce(held.frozen_price, changes.frozen_price) as frozen_price,
            held.frozen_price is not null or held.is_insolvent as is_suspended,
            coalesce(held.is_spin_off, changes.is_spin_off, false) and changes.becomes_member is not true
                as is_spin_off,
            coalesce(changes.becomes_member, false) as becomes_member,
            held.first_weight,
            held.last_weight,
            changes.inherits_path and changes.is_added is not true and (held.last_weight is not null or not was_held)
                as inherits_path,
            changes.path_unit,
            changes.first_weight as inherited_first_weight,
            changes.last_weight as inherited_last_weight,
            plain_targets.security_id is not null or coalesce(changes.is_given, false) as is_given,
            coalesce(changes.gives_up, false) as gives_up,
            coalesce(changes.receives, false) as receives,
            if(was_held, held.shares, 0) + if(changes.security_id is null, 0, changes.received) as in_kind,
            if(changes.security_id is null, 0, changes.received_value) as received_value,
            changes.named_value,
            if(plain_targets.security_id is null, 0, plain_targets.shares)
            + if(changes.security_id is null, 0, changes.fixed) as fixed
        from {{ members }} as held
        full join (select * from {{ fixed }} where is_merged is null) as plain_targets using (series_no, security_id)
        full join {{ changes }} as changes using (series_no, security_id)
    )

    select
        positions.series_no,
        positions.security_id,
        if(series.takes_over, null, positions.shares_before) as shares_before,
        positions.gap,
        positions.value_before,
        coalesce(positions.cause, series.kind) as cause,
        case
            when series.takes_targets or series.names_all or positions.is_given or positions.gives_up then false
            when series.kind = 'adjustment' and positions.is_suspended is not true
                then positions.was_held and not list_contains(series.removed_ids, positions.security_id)
            else positions.was_held or positions.receives
        end as keeps,
        keeps or positions.is_given as is_held,
        if(keeps or series.kind = 'instruction', positions.frozen_price, null) as frozen_at,
        positions.is_spin_off and (
            keeps or series.kind = 'adjustment' or (series.phase_share is not null and not positions.is_given)
        ) as is_spin_off,
        positions.is_suspended,
        series.phase_share,
        series.steps_in_shares,
        -- Between the days of a phase in shares, the value that the two weights are multiples of.
        if(
            series.steps_in_shares and series.phase_share is null and series.kind != 'anchor',
            positions.value_before + if(positions.inherits_path, positions.path_unit, 0),
            null
        ) as path_value,
        {% for weight in ['first_weight', 'last_weight'] %}
            case
                when not keeps then null
                when positions.inherits_path and series.steps_in_shares
                    then (
                        coalesce(positions.{{ weight }}, 0) * positions.value_before + positions.inherited_{{ weight }}
                    ) / path_value
                when positions.inherits_path then coalesce(positions.{{ weight }}, 0) + positions.inherited_{{ weight }}
                when not positions.becomes_member and (positions.received_value = 0 or positions.last_weight > 0)
                    then positions.{{ weight }}
            end as {{ weight }},
        {% endfor %}
        coalesce(frozen_at, quotes.price) * quotes.fx_rate as unit_value,
        case
            when not keeps then 0
            when series.is_price_weighted then series.common_shares
            else positions.in_kind + if(positions.received_value = 0, 0, positions.received_value / unit_value)
        end as kept,
        case
            when not positions.is_given then 0
            when series.is_price_weighted then series.common_shares
            when positions.named_value is null then positions.fixed
            else positions.named_value / unit_value
        end as given
    from positions
    left join {{ series }} as series on positions.series_no = series.series_no
    left join {{ quotes }} as quotes
        on
            series.market_id = quotes.market_id and series.date = quotes.date
            and positions.security_id = quotes.security_id
{% endmacro %}
