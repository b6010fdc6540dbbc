{% macro as_percent(value) -%}
    printf('%.6g%%', 100 * cast({{ value }} as double))
{%- endmacro %}


{% macro some_of(names) -%}
    array_to_string({{ names }}[:5], ', ') || if(len({{ names }}) > 5, ' and ' || len({{ names }}) - 5 || ' more', '')
{%- endmacro %}
