{# The columns of a finding. `severity` and `rule` are plain words unless they are given as SQL in brackets. #}
{% macro finding(index_id, date, security_id, severity, rule, message) -%}
    cast({{ index_id }} as varchar) as index_id,
    cast({{ date }} as date) as date,
    cast({{ security_id }} as varchar) as security_id,
    {{ severity if severity.startswith('(') else "'" ~ severity ~ "'" }} as severity,
    {{ rule if rule.startswith('(') else "'" ~ rule ~ "'" }} as rule,
    {{ message }} as message
{%- endmacro %}


{% macro some_of(names) -%}
    array_to_string({{ names }}[:5], ', ') || if(len({{ names }}) > 5, ' and ' || len({{ names }}) - 5 || ' more', '')
{%- endmacro %}
