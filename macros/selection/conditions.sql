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


{#
    The test of each of `subjects` (test_id, date, security_id). It passes when all conditions of one of its
    alternatives do, and is null when a missing value leaves it open.
#}
{% macro apply_tests(subjects, field_values) %}
    select
        test_id,
        date,
        security_id,
        nullif(max(outcome), 1) = 2 as passes,
        nullif(max(member_outcome), 1) = 2 as passes_as_member,
        bool_or(lacks_required_value) as lacks_required_value,
        array_to_string(list_sort(list_distinct(flatten(list(readings)))), ', ') as reading
    from (
        select
            subjects.*,
            conditions.alternative_no,
            min({{ condition_outcome('conditions', 'figures', 'limits') }}) as outcome,
            min(if(conditions.exempts_members, 2, {{ condition_outcome('conditions', 'figures', 'member_limits') }}))
                as member_outcome,
            bool_or(figures.text is null and conditions.if_missing = 'error') as lacks_required_value,
            list(fields.name || ' ' || coalesce(figures.text, 'missing' || fields.hint)) as readings
        from {{ subjects }} as subjects
        inner join {{ source('definition', 'conditions') }} as conditions on subjects.test_id = conditions.test_id
        inner join {{ source('definition', 'fields') }} as fields on conditions.field_id = fields.field_id
        {{ join_reading(
            field_values, 'figures', 'field_id', 'conditions.field_id', 'subjects.date', 'subjects.security_id'
        ) }}
        group by all
    )
    group by all
{% endmacro %}


{# The tests that rest on a comparison of candidates, with the rulebook that each belongs to. #}
{% macro comparing_tests() -%}
    (
        select distinct uses.rulebook_id, conditions.test_id
        from {{ source('definition', 'conditions') }} as conditions
        inner join {{ source('definition', 'rulebook_fields') }} as uses on conditions.field_id = uses.field_id
        inner join {{ source('definition', 'fields') }} as fields on conditions.field_id = fields.field_id
        where fields.stage > 0
    )
{%- endmacro %}
