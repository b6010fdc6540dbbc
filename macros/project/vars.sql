{% macro as_text(value) -%}
    '{{ value | string | replace("'", "''") }}'
{%- endmacro %}


{# A dbt var as a SQL string. It is read as typed, because var() would render it as Jinja. #}
{% macro text_var(name) -%}
    {{ as_text(invocation_args_dict.get('vars', {}).get(name) or '') }}
{%- endmacro %}


{% macro is_strict(load) -%}
    ({{ load }}.is_strict or lower({{ text_var('strict') }}) = 'true')
{%- endmacro %}


{# The users' own models that ours read. #}
{% macro own_models() %}
    {% set found = [] %}
    {% for names in [var('gates', []), var('attribute_models', [])] %}
        {% do found.extend([names] if names is string else names) %}
    {% endfor %}
    {{ return(found) }}
{% endmacro %}
