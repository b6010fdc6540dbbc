{#
    Makes the new holdings worth what the old were, at any exit's terms, in the way the step's `spread` says; then takes
    the transaction fee. Ends in `settled` and `settled_series`.
#}
{% macro settle_holdings() %}
    totals as (
        select
            series_no,
            {{ exact_sum('if(keeps, kept * unit_value, 0)') }} as kept_value,
            {{ exact_sum('if(given = 0, 0, given * unit_value)') }} as given_value,
            {{ exact_sum('gap') }} as gap,
            count(*) filter (where keeps and unit_value > 0 and frozen_at is null) as receivers
        from phased
        group by series_no
    ),

    spreads as (
        select
            stepping.*,
            coalesce(totals.gap, 0) as gap,
            stepping.value_before + totals.gap as value_due,
            totals.kept_value + totals.given_value as value_moved,
            if(stepping.spread = 'scale', (value_due - totals.kept_value) / totals.given_value, 1) as given_scale,
            -- On its last day a phase may have only names to sell.
            if(
                stepping.spread = 'pro_rata' or (stepping.kind = 'phasing' and totals.given_value = 0),
                (value_due - totals.given_value) / totals.kept_value,
                1
            ) as kept_scale,
            if(stepping.spread = 'equal', (value_due - value_moved) / totals.receivers, 0) as equal_share,
            if(stepping.spread = 'divisor', value_moved / value_due, 1) as divisor_ratio,
            stepping.invests_published_level
            and stepping.has_traded_today is not true
            and (stepping.kind != 'adjustment' or stepping.review.is_active is true) as uses_published_level
        from stepping
        left join totals on stepping.series_no = totals.series_no
    ),

    balanced as (
        select
            moved.*,
            if(moved.keeps, moved.kept * spreads.kept_scale, moved.given * spreads.given_scale)
            + if(moved.keeps and moved.unit_value > 0 and moved.frozen_at is null,
                spreads.equal_share / moved.unit_value, 0) as shares
        from phased as moved
        left join spreads on moved.series_no = spreads.series_no
    ),

    turnover as (
        select
            balanced.series_no,
            {{ exact_sum(
                'abs(if(balanced.is_held, balanced.shares * balanced.unit_value, 0) / spreads.divisor_ratio
                - balanced.value_before)'
            ) }}
                as value_traded,
            {{ exact_sum('if(balanced.is_held, 0, balanced.value_before) + balanced.gap') }} as value_leaving
        from balanced
        inner join spreads on balanced.series_no = spreads.series_no
        where spreads.transaction_fee > 0
        group by balanced.series_no
    ),

    settled_series as (
        select
            spreads.* exclude (fixed_values, review),
            if(
                spreads.transaction_fee > 0,
                spreads.transaction_fee * if(spreads.kind = 'exit', 2 * turnover.value_leaving, turnover.value_traded),
                0
            ) as fee,
            if(fee = 0, 1, 1 - fee / spreads.value_due) * if(
                spreads.uses_published_level and spreads.formula = 'standard',
                ({{ round_half_up('spreads.value_before - spreads.level_adjustment', 'spreads.level_places') }}
                    + spreads.level_adjustment)
                / spreads.value_before,
                1
            ) as final_scale,
            (spreads.value_before + spreads.gap) * spreads.divisor_ratio * final_scale as value_after,
            case
                when spreads.kind = 'fixing' then list_append(spreads.fixed_values, spreads.value_before)
                when spreads.takes_fixed_value then spreads.fixed_values[2:]
                else spreads.fixed_values
            end as fixed_values,
            if(spreads.kind = 'adjustment', null, spreads.review) as review,
            pow(10, spreads.share_places) as share_scale
        from spreads
        left join turnover on spreads.series_no = turnover.series_no
    ),

    settled as (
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
        from balanced
        left join ({{ looked_up('settled_series', [
            'series_no', 'step_no', 'treatment_id', 'first_day_no', 'last_day_no', 'fee_factors', 'share_scale',
            'final_scale'
        ]) }}) as settled_series on balanced.series_no = settled_series.series_no
        where balanced.is_held or balanced.shares_before is not null
    )
{% endmacro %}
