{% macro as_percent(value) -%}
    printf('%.6g%%', 100 * cast({{ value }} as double))
{%- endmacro %}


{% macro some_of(names) -%}
    array_to_string({{ names }}[:5], ', ') || if(len({{ names }}) > 5, ' and ' || len({{ names }}) - 5 || ' more', '')
{%- endmacro %}


{#
    Whether two names differ by no more than a slip. Those that differ in their digits, as scope_1 and scope_2, do not.
#}
{% macro is_misspelling(one, other) -%}
    damerau_levenshtein({{ one }}, {{ other }}) between 1 and least(2, length({{ other }}) // 6)
    and regexp_replace({{ one }}, '\D', '', 'g') = regexp_replace({{ other }}, '\D', '', 'g')
{%- endmacro %}

{% macro lack_of_group(security_id, label) -%}
    {{ security_id }} || ' lacks the data to say whether it falls under: ' || {{ label }}
{%- endmacro %}
