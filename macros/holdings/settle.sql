{#
    How the new holdings are made worth what the old were, at any exit's terms. The step's `spread` says what takes the
    difference: the given shares, the kept ones, equal parts or the divisor. One row a series.
#}
{% macro series_balances(series, phased) %}
    with totals as (
        select
            series_no,
            {{ exact_sum('if(keeps, kept * unit_value, 0)') }} as kept_value,
            {{ exact_sum('if(given = 0, 0, given * unit_value)') }} as given_value,
            {{ exact_sum('gap') }} as gap,
            count(*) filter (where keeps and unit_value > 0 and frozen_at is null) as receivers
        from {{ phased }} as phased
        group by series_no
    )

    select
        series.*,
        coalesce(totals.gap, 0) as gap,
        series.value_before + totals.gap as value_due,
        totals.kept_value + totals.given_value as value_moved,
        if(series.spread = 'scale', (value_due - totals.kept_value) / totals.given_value, 1) as given_scale,
        -- On its last day a phase may have only names to sell.
        if(
            series.spread = 'pro_rata' or (series.kind = 'phasing' and totals.given_value = 0),
            (value_due - totals.given_value) / totals.kept_value,
            1
        ) as kept_scale,
        if(series.spread = 'equal', (value_due - value_moved) / totals.receivers, 0) as equal_share,
        if(series.spread = 'divisor', value_moved / value_due, 1) as divisor_ratio,
        series.invests_published_level
        and series.has_traded_today is not true
        and (series.kind != 'adjustment' or series.review.is_active is true) as uses_published_level
    from {{ series }} as series
    left join totals on series.series_no = totals.series_no
{% endmacro %}


{# Each security's `shares` once the difference is spread. #}
{% macro balanced_members(balances, phased) %}
    select
        moved.*,
        if(moved.keeps, moved.kept * balances.kept_scale, moved.given * balances.given_scale)
        + if(moved.keeps and moved.unit_value > 0 and moved.frozen_at is null,
            balances.equal_share / moved.unit_value, 0) as shares
    from {{ phased }} as moved
    left join {{ balances }} as balances on moved.series_no = balances.series_no
{% endmacro %}


{# The transaction fee, and `final_scale`, by which it and any rounded level change all shares. One row a series. #}
{% macro settled_series(balances, balanced) %}
    with turnover as (
        select
            balanced.series_no,
            {{ exact_sum(
                'abs(if(balanced.is_held, balanced.shares * balanced.unit_value, 0) / balances.divisor_ratio
                - balanced.value_before)'
            ) }}
                as value_traded,
            {{ exact_sum('if(balanced.is_held, 0, balanced.value_before) + balanced.gap') }} as value_leaving
        from {{ balanced }} as balanced
        inner join {{ balances }} as balances on balanced.series_no = balances.series_no
        where balances.transaction_fee > 0
        group by balanced.series_no
    )

    select
        balances.* exclude (fixed_values, review),
        if(
            balances.transaction_fee > 0,
            balances.transaction_fee * if(balances.kind = 'exit', 2 * turnover.value_leaving, turnover.value_traded),
            0
        ) as fee,
        if(fee = 0, 1, 1 - fee / balances.value_due) * if(
            balances.uses_published_level and balances.formula = 'standard',
            ({{ round_half_up('balances.value_before - balances.level_adjustment', 'balances.level_places') }}
                + balances.level_adjustment)
            / balances.value_before,
            1
        ) as final_scale,
        (balances.value_before + balances.gap) * balances.divisor_ratio * final_scale as value_after,
        case
            when balances.kind = 'fixing' then list_append(balances.fixed_values, balances.value_before)
            when balances.takes_fixed_value then balances.fixed_values[2:]
            else balances.fixed_values
        end as fixed_values,
        if(balances.kind = 'adjustment', null, balances.review) as review,
        pow(10, balances.share_places) as share_scale
    from {{ balances }} as balances
    left join turnover on balances.series_no = turnover.series_no
{% endmacro %}


{# Each security's `shares_after` the step. One that has left has none. #}
{% macro settled_members(settled_series, balanced) %}
    select
        balanced.* exclude (shares, first_weight, last_weight) rename (frozen_at as frozen_price),
        settled_series.step_no,
        settled_series.treatment_id,
        settled_series.first_day_no,
        settled_series.last_day_no,
        settled_series.fee_factors,
        settled_series.share_scale,
        if(balanced.is_held, balanced.shares * settled_series.final_scale, 0) as shares_after,
        -- What a name receives from others does not move the shares that it is on its way to.
        coalesce(balanced.path_value / nullif(shares_after * balanced.unit_value, 0), 1) as path_scale,
        balanced.first_weight * path_scale as first_weight,
        balanced.last_weight * path_scale as last_weight
    from {{ balanced }} as balanced
    left join ({{ looked_up(settled_series, [
        'series_no', 'step_no', 'treatment_id', 'first_day_no', 'last_day_no', 'fee_factors', 'share_scale',
        'final_scale'
    ]) }}) as settled_series on balanced.series_no = settled_series.series_no
    where balanced.is_held or balanced.shares_before is not null
{% endmacro %}
