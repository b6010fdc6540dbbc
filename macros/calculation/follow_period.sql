{#
    Follows each member through the period after the step. `change_days` are the days its shares are rounded anew: the
    first, each with an action, and all under a fee. `share_path` has the shares before them
    and after each. Ends in `followed`.
#}
{% macro follow_period(period_factors) %}
    changing as (
        select
            settled.*,
            case
                when not settled.is_held or settled.last_day_no < settled.first_day_no then []
                when settled.fee_factors is not null then generate_series(settled.first_day_no, settled.last_day_no)
                when actions.day_nos[1] = settled.first_day_no then actions.day_nos
                else list_prepend(settled.first_day_no, actions.day_nos)
            end as change_days,
            case
                when len(change_days) = 0 then []
                when settled.fee_factors is not null
                    then list_transform(change_days, lambda day_no, position: settled.fee_factors[position] * if(
                        list_contains(actions.day_nos, day_no),
                        actions.factors[list_position(actions.day_nos, day_no)],
                        1
                    ))
                when actions.day_nos[1] = settled.first_day_no then actions.factors
                else list_prepend(1, actions.factors)
            end as factors
        from settled
        left join {{ period_factors }} as actions
            on
                settled.treatment_id = actions.treatment_id
                and settled.first_day_no = actions.first_day_no
                and settled.last_day_no = actions.last_day_no
                and if(settled.frozen_price is null, settled.security_id, null) = actions.security_id
    ),

    followed as (
        select
            *,
            {{ round_at_scale('shares_after * factors[1]', 'share_scale') }} as first_shares,
            -- The same either way. Most paths are short, and quicker written out than grown as a list.
            case len(factors)
                when 1 then [shares_after, first_shares]
                when 2
                    then [shares_after, first_shares, {{ round_at_scale('first_shares * factors[2]', 'share_scale') }}]
                else list_reduce(
                    factors,
                    lambda path, factor: list_append(path, {{ round_at_scale('path[-1] * factor', 'share_scale') }}),
                    [shares_after]
                )
            end as share_path
        from changing
    )
{% endmacro %}
