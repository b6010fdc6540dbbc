{# One round of the recursion: the stages that take `holdings` through the next of `steps`, each as a CTE. #}
{% macro step_stages(holdings, steps, targets, quotes, period_factors) %}
    {% set standings, rulebooks = ref('review_standings'), source('definition', 'rulebooks') %}
    next_steps as ({{ next_steps(holdings, steps) }}),
    members as ({{ priced_members(holdings, 'next_steps', quotes) }}),
    valued as ({{ valued_series('next_steps', 'members') }}),
    reviewed_series as ({{ reviewed_series('valued', 'members', standings, rulebooks) }}),
    member_transfers as ({{ member_transfers('reviewed_series', 'members', ref('transfers')) }}),
    fixed as materialized ({{ fixed_shares('reviewed_series', targets, ref('pending_changes'), quotes) }}),
    changes as ({{ changes_by_security('member_transfers', 'members', 'fixed') }}),
    moved as ({{ moved_members('reviewed_series', 'members', 'fixed', 'changes', quotes) }}),
    phased as ({{ phased_members('reviewed_series', 'moved') }}),
    balances as ({{ series_balances('reviewed_series', 'phased') }}),
    balanced as ({{ balanced_members('balances', 'phased') }}),
    settled_series as ({{ settled_series('balances', 'balanced') }}),
    settled as ({{ settled_members('settled_series', 'balanced') }}),
    followed as ({{ followed_members('settled', period_factors) }})
{% endmacro %}


{# The target weights of the selections that `steps` carry out, as one list each. #}
{% macro targets_of(steps, target_weights) -%}
    (
        select event_id, list({'security_id': security_id, 'weight': weight}) as weights
        from {{ target_weights }}
        semi join {{ steps }} using (event_id)
        group by event_id
    )
{%- endmacro %}


{#
    The rows of one stage, for the first step of a `kind` at an index's close. It reads the tables of a plain build:
    dbt show --inline "{{ indexsmith.show_stage('moved', 'my_index', '2024-03-15', 'rebalance') }}"
#}
{% macro show_stage(stage, index_id, date, kind) %}
    with chosen as (
        select * from {{ ref('steps') }}
        where index_id = {{ as_text(index_id) }} and date = {{ as_text(date) }} and kind = {{ as_text(kind) }}
        qualify step_no = min(step_no) over (partition by series_no)
    ),

    before as (
        select earlier.*
        from (from {{ ref('starting_holdings') }} union all from {{ ref('holdings') }}) as earlier
        inner join chosen on earlier.series_no = chosen.series_no and earlier.step_no + 1 = chosen.step_no
    ),

    {{ step_stages(
        'before', 'chosen', targets_of('chosen', ref('target_weights')), ref('step_quotes'), ref('period_factors')
    ) }}

    select * from {{ stage }}
{% endmacro %}
