{#
    Follows each member through the period after the step. `change_days` are the days its shares are rounded anew: the
    first, each with an action, and all under a fee. `share_path` has the shares before them and after each.
#}
{% macro followed_members(settled, period_factors) %}
    with changing as (
        select
            settled.*,
            actions.day_nos as action_days,
            actions.factors as action_factors,
            -- Null under a fee, which changes the shares every day.
            case
                when not settled.is_held or settled.last_day_no < settled.first_day_no then 0
                when settled.fee_factors is null then coalesce(len(actions.day_nos), 1)
            end as changes,
            if(actions.day_nos is null, 1, actions.factors[1]) as first_factor
        from {{ settled }} as settled
        left join {{ period_factors }} as actions
            on
                settled.treatment_id = actions.treatment_id
                and settled.first_day_no = actions.first_day_no
                and settled.last_day_no = actions.last_day_no
                and if(settled.frozen_price is null, settled.security_id, null) = actions.security_id
    )

    select
        *,
        case
            when changes = 1 then [first_day_no]
            when changes > 1 then action_days
            when changes = 0 then []
            else cast(generate_series(first_day_no, last_day_no) as integer[])
        end as change_days,
        {{ round_at_scale('shares_after * first_factor', 'share_scale') }} as first_shares,
        -- The same either way. Most paths are short, and quicker written out than grown as a list.
        case changes
            when 2 then [
                shares_after, first_shares, {{ round_at_scale('first_shares * action_factors[2]', 'share_scale') }}
            ]
            when 1 then [shares_after, first_shares]
            when 0 then [shares_after]
            else list_reduce(
                if(fee_factors is null, action_factors, list_transform(
                    generate_series(first_day_no, last_day_no),
                    lambda day_no, position: fee_factors[position] * if(
                        list_contains(action_days, day_no), action_factors[list_position(action_days, day_no)], 1
                    )
                )),
                lambda path, factor: list_append(path, {{ round_at_scale('path[-1] * factor', 'share_scale') }}),
                [shares_after]
            )
        end as share_path
    from changing
{% endmacro %}
