{#
    The shares of each series of a lane, step by step. Rounding makes them path-dependent, and a review reads the live
    weights, so this is a recursion: each round takes the next step of every series, and follows the period after it.
    A series has one row a security, and one row with no security for what belongs to the series as a whole.
#}
{% macro follow_series(lane) %}
with recursive steps as (select * from {{ ref('steps') }} where series_no % {{ lane_count() }} = {{ lane - 1 }}),

targets as materialized ({{ looked_up(targets_of('steps', ref('target_weights'))) }}),

step_quotes as materialized ({{ looked_up(ref('step_quotes')) }}),

period_factors as materialized ({{ looked_up(ref('period_factors')) }}),

holdings as (
    select * from {{ ref('starting_holdings') }}

    union all

    (
        with {{ step_stages('holdings', 'steps', 'targets', 'step_quotes', 'period_factors') }}

        select {{ holding_columns(
            step_no='step_no', series_no='series_no', security_id='security_id', is_held='is_held', cause='cause',
            shares_before='shares_before', shares_after='shares_after', change_days='change_days',
            share_path='share_path', frozen_price='frozen_price', is_spin_off='is_spin_off', gap='gap',
            first_weight='first_weight', last_weight='last_weight'
        ) }}
        from followed
        union all
        select {{ holding_columns(
            step_no='step_no', series_no='series_no', value_before='value_before', value_after='value_after',
            gap='gap', fee='fee', divisor_ratio='divisor_ratio', uses_published_level='uses_published_level',
            fixed_values='fixed_values', review='review'
        ) }}
        from settled_series
    )
)

select * from holdings
where step_no > 0
{% endmacro %}


{# A recursion keeps only one core busy, so a large family goes through two at once. Planning one takes a while. #}
{% macro lane_count() %}
    {% set query = 'select count(*) >= 100 from ' ~ source('definition', 'series') %}
    {{ return(1 if execute and not run_query(query)[0][0] else 2) }}
{% endmacro %}
