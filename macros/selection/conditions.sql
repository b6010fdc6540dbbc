{# Text as it is compared: Pure-Play is pure_play. #}
{% macro plain_text(text) -%}
    regexp_replace(lower({{ text }}), '[ _-]+', '_', 'g')
{%- endmacro %}


{# 2 passes, 0 fails, 1 is left open by a missing value; so min is "all of" and max is "any of". #}
{% macro condition_outcome(condition, value, limits) -%}
    {%- set limit = condition ~ '.' ~ limits -%}
    case
        when {{ value }}.text is null
            then case {{ condition }}.if_missing when 'include' then 2 when 'unknown' then 1 else 0 end
        when {{ condition }}.wants_missing then 0
        when {{ condition }}.needs_number and {{ value }}.number is null then 0
        when
            {{ value }}.number < {{ limit }}.at_least
            or {{ value }}.number > {{ limit }}.at_most
            or {{ value }}.number <= {{ limit }}.above
            or {{ value }}.number >= {{ limit }}.below
            or ({{ value }}.number != 0) != {{ condition }}.is_true
            or not list_contains({{ condition }}.one_of, {{ plain_text(value ~ '.text') }})
            or list_contains({{ condition }}.none_of, {{ plain_text(value ~ '.text') }})
            then 0
        else 2
    end
{%- endmacro %}


{# Joins `relation` (field_values or test_results) for one security on one day. #}
{% macro join_reading(relation, alias, key, id, date, security_id) -%}
    left join {{ relation }} as {{ alias }}
        on
            {{ id }} = {{ alias }}.{{ key }} and {{ date }} = {{ alias }}.date
            and {{ security_id }} = {{ alias }}.security_id
{%- endmacro %}


{# The reason a row of screen_failures gives for a candidate of this standing, or null. #}
{% macro screen_failure(failures, is_member, is_significant_ipo) -%}
    case
        when {{ is_member }} and {{ is_significant_ipo }} then {{ failures }}.member_ipo_failure
        when {{ is_member }} then {{ failures }}.member_failure
        when {{ is_significant_ipo }} then {{ failures }}.ipo_failure
        else {{ failures }}.newcomer_failure
    end
{%- endmacro %}
