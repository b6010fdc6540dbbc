{#
    Each cap that covers each row of `members`, which has rulebook_id, selection_date and security_id, and the group it
    falls in. `is_unknown` marks a member whose missing data leaves that open.
#}
{% macro cap_coverage(members, caps, field_values, test_results) %}
    select
        members.*,
        caps.* exclude (rulebook_id),
        coalesce(grouped.text, '') as cap_group,
        (caps.field_id is not null and grouped.text is null)
        or (caps.test_id is not null and subset.passes is null) as is_unknown
    from {{ members }} as members
    inner join {{ caps }} as caps on members.rulebook_id = caps.rulebook_id
    {{ join_reading(
        field_values, 'grouped', 'field_id', 'caps.field_id', 'members.selection_date', 'members.security_id'
    ) }}
    {{ join_reading(
        test_results, 'subset', 'test_id', 'caps.test_id', 'members.selection_date', 'members.security_id'
    ) }}
    where subset.passes is not false
{% endmacro %}


{# What both capping functions return. #}
{% macro capping_result(call) -%}
    from_json({{ call }}, '{
        "weights": [{"security_id": "varchar", "weight": "double", "bound_by": "varchar"}],
        "relaxed_to": "double", "fired": ["varchar"], "error": "varchar"
    }')
{%- endmacro %}
