{# Each series' next step, with what the step before has handed on. One row a series. #}
{% macro next_steps(holdings, steps) %}
    select
        steps.*,
        previous.outcome[1].value_after as starting_value,
        previous.outcome[1].uses_published_level and steps.phase = {{ phase('late_instructions') }}
            as has_traded_today,
        previous.outcome[1].fixed_values as fixed_values,
        previous.outcome[1].review as review
    from {{ holdings }} as previous
    inner join {{ steps }} as steps on previous.series_no = steps.series_no and previous.step_no + 1 = steps.step_no
    where previous.security_id is null
{% endmacro %}


{# What each series holds at the close of its next step, with the price in the series' currency. One row a member. #}
{% macro priced_members(holdings, next_steps, quotes) %}
    select
        previous.series_no,
        previous.security_id,
        previous.share_path[-1] as shares,
        previous.frozen_price,
        previous.is_spin_off,
        previous.first_weight,
        previous.last_weight,
        quotes.price as local_price,
        quotes.is_insolvent,
        coalesce(previous.frozen_price, quotes.price) * quotes.fx_rate as price
    from {{ holdings }} as previous
    semi join {{ next_steps }} as going_on on previous.series_no = going_on.series_no
    left join {{ next_steps }} as next_steps on previous.series_no = next_steps.series_no
    left join {{ quotes }} as quotes
        on
            next_steps.market_id = quotes.market_id
            and next_steps.date = quotes.date
            and previous.security_id = quotes.security_id
    where previous.is_held
{% endmacro %}


{# Each step with `value_before`, the value of the members at its close. One row a series. #}
{% macro valued_series(next_steps, members) %}
    select
        next_steps.*,
        if(
            totals.series_no is null or (next_steps.takes_over and next_steps.spread is not null),
            next_steps.starting_value,
            totals.value
        ) as value_before,
        if(next_steps.is_price_weighted, coalesce(totals.shares, 1), null) as common_shares
    from {{ next_steps }} as next_steps
    left join (
        select series_no, {{ exact_sum('shares * price') }} as value, max(shares) as shares from {{ members }} as held
        group by series_no
    ) as totals on next_steps.series_no = totals.series_no
{% endmacro %}
