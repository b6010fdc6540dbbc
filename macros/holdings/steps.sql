{# The order of the steps between one close and the next. From open_exits on they belong to the next day. #}
{% macro phase(name) -%}
    {{ [
        'anchor', 'close_exits', 'instructions', 'review', 'fixing', 'rebalance', 'late_instructions', 'year_end',
        'open_exits', 'spin_offs'
    ].index(name) }}
{%- endmacro %}


{% macro start_divisor(index) -%}
    coalesce({{ index }}.start_divisor, 1000000)
{%- endmacro %}


{#
    The recursion's columns in one order and with one type, null where not given. What belongs to the series as a whole
    is in `outcome`, a list of one: as columns or as a struct it would take room in every member's row.
#}
{% macro holding_columns() -%}
    {%- set weight = 'struct(security_id varchar, weight double, bound_by varchar)' -%}
    {%- set member = 'struct(security_id varchar, value double, failure varchar, unknown_for varchar)' -%}
    {%- set types = {
        'series_no': 'integer',
        'step_no': 'integer',
        'security_id': 'varchar',
        'is_held': 'boolean',
        'cause': 'varchar',
        'shares_before': 'double',
        'shares_after': 'double',
        'change_days': 'integer[]',
        'share_path': 'double[]',
        'frozen_price': 'double',
        'is_spin_off': 'boolean',
        'first_weight': 'double',
        'last_weight': 'double',
        'gap': 'double',
    } -%}
    {%- set series_types = {
        'value_before': 'double',
        'value_after': 'double',
        'fee': 'double',
        'divisor_ratio': 'double',
        'uses_published_level': 'boolean',
        'fixed_values': 'double[]',
        'review': 'struct(is_active boolean, members ' ~ member ~ '[], weights ' ~ weight
            ~ '[], fired varchar[], error varchar)',
    } -%}
    {%- for column, type in types.items() %}
        cast({{ kwargs.get(column, 'null') }} as {{ type }}) as {{ column }},
    {%- endfor %}
    if({{ kwargs.get('security_id', 'null') }} is null, [{
        {%- for column, type in series_types.items() %}
            '{{ column }}': cast({{ kwargs.get(column, 'null') }} as {{ type }}){{ ',' if not loop.last }}
        {%- endfor %}
    }], null) as outcome
{%- endmacro %}


{# The day a step belongs to: one taken at the open counts for that day, and any other for the close before. #}
{% macro step_day(step) -%}
    if({{ step }}.phase >= {{ phase('open_exits') }}, {{ step }}.first_date, {{ step }}.date)
{%- endmacro %}


{# A spun-off share is held and no member, and so is a name that a phased rebalance is selling. #}
{% macro is_held_as_member(holding) -%}
    {{ holding }}.is_held and not {{ holding }}.is_spin_off and coalesce({{ holding }}.last_weight > 0, true)
{%- endmacro %}
