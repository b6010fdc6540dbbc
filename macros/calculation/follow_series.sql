{#
    The shares of each series of a lane, step by step. Rounding makes them path-dependent, and a review reads the live
    weights, so this is a recursion: each round takes the next step of every series, and follows the period after it.
    A series has one row a security, and one row with no security for what belongs to the series as a whole.
#}
{% macro follow_series(lane) %}
{% set is_in_lane = 'series_no % ' ~ lane_count() ~ ' = ' ~ (lane - 1) %}
with recursive steps as (select * from {{ ref('steps') }} where {{ is_in_lane }}),

own_targets as (
    select event_id, list({'security_id': security_id, 'weight': weight}) as weights
    from {{ ref('target_weights') }}
    semi join steps using (event_id)
    group by event_id
),

targets as materialized ({{ looked_up('own_targets') }}),

step_quotes as materialized ({{ looked_up(ref('step_quotes')) }}),

period_factors as materialized ({{ looked_up(ref('period_factors')) }}),

-- Shares may have been fixed before the day from which a series resumes.
fixed_before as (
    select
        steps.series_no,
        list(coalesce(levels.fixed_value, levels.market_value) order by steps.step_no) as fixed_values
    from steps
    inner join {{ ref('windows') }} as windows
        on steps.index_id = windows.index_id and steps.fixing_date < windows.resume_date
    inner join {{ source('definition', 'series') }} as series on steps.series_no = series.series_no
    inner join {{ published(source('ledger', 'levels')) }} as levels
        on {{ same_series('series', 'levels') }} and steps.fixing_date = levels.date
    where steps.spread = 'divisor'
    group by steps.series_no
),

seed as (
    select
        series.series_no,
        indices.base_level * if(indices.formula = 'divisor', {{ start_divisor('indices') }}, 1) as value_after,
        fixed_before.fixed_values,
        reviews.review
    from {{ source('definition', 'series') }} as series
    inner join {{ source('definition', 'indices') }} as indices on series.index_id = indices.index_id
    left join fixed_before on series.series_no = fixed_before.series_no
    left join {{ ref('resumed_reviews') }} as reviews on series.series_no = reviews.series_no
    union all by name
    select * exclude (index_id, shares), true as is_held, [shares] as share_path
    from {{ ref('resumed_holdings') }}
),

holdings as (
    select {{ holding_columns(
        step_no='0', series_no='series_no', security_id='security_id', is_held='is_held', share_path='share_path',
        frozen_price='frozen_price', is_spin_off='is_spin_off', value_after='value_after', fixed_values='fixed_values',
        review='review', first_weight='first_weight', last_weight='last_weight'
    ) }}
    from seed

    union all

    (
        with {{ value_holdings('holdings', 'steps', 'step_quotes') }},
        {{ review_holdings(ref('review_standings'), source('definition', 'rulebooks')) }},
        {{ move_holdings(ref('transfers'), 'targets', ref('pending_changes'), 'step_quotes') }},
        {{ phase_holdings() }},
        {{ settle_holdings() }},
        {{ follow_period('period_factors') }}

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
