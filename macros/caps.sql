{#
    Each cap that covers each row of `members`, which has rulebook_id, selection_date and security_id, and the group it
    falls in. `is_unknown` marks a member whose missing data leaves that open. Under a cap from a field, a member's
    limit is `bound` times its `own_figure`. `set_key` tells the sets of members apart.
#}
{% macro cap_coverage(members, caps, field_values, test_results, set_key='event_id') %}
    select
        members.*,
        caps.* exclude (rulebook_id),
        if(own_limit.number > 0, own_limit.number, null) as own_number,
        own_number / if(caps.is_share_of_field, totals.total, 1) as own_figure,
        coalesce(grouped.text, '') as cap_group,
        (caps.field_id is not null and grouped.text is null)
        or (caps.limit_field_id is not null and own_number is null)
        or (caps.test_id is not null and subset.passes is null) as is_unknown,
        caps.label || coalesce('; it has ' || coalesce(
            subset.reading, own_limit.text, if(caps.limit_field_id is null, null, 'no value of that field')
        ), '') as unknown_for
    from {{ members }} as members
    inner join {{ caps }} as caps on members.rulebook_id = caps.rulebook_id
    {% for name, field_id in [('grouped', 'caps.field_id'), ('own_limit', 'caps.limit_field_id')] %}
        {{ join_reading(field_values, name, 'field_id', field_id, 'members.selection_date', 'members.security_id') }}
    {% endfor %}
    {{ join_reading(
        test_results, 'subset', 'test_id', 'caps.test_id', 'members.selection_date', 'members.security_id'
    ) }}
    left join (
        select
            members.{{ set_key | replace(', ', ', members.') }},
            caps.limit_field_id,
            {{ total_size('figures.number') }} as total
        from {{ members }} as members
        inner join (select distinct rulebook_id, limit_field_id from {{ caps }} where is_share_of_field) as caps
            on members.rulebook_id = caps.rulebook_id
        {{ join_reading(
            field_values, 'figures', 'field_id', 'caps.limit_field_id', 'members.selection_date', 'members.security_id'
        ) }}
        where figures.number > 0
        group by all
    ) as totals
        on caps.limit_field_id = totals.limit_field_id
        {%- for column in set_key.split(', ') %} and members.{{ column }} = totals.{{ column }}{% endfor %}
    where subset.passes is not false
{% endmacro %}


{# What both capping functions return. #}
{% macro capping_result(call) -%}
    from_json({{ call }}, '{
        "weights": [{"security_id": "varchar", "weight": "double", "bound_by": "varchar"}],
        "relaxed_to": "double", "fired": ["varchar"], "error": "varchar"
    }')
{%- endmacro %}


{# One call of the capping function for each event_id of `members` that has caps and all its sizes. #}
{% macro cap_members(members, caps, identities, field_values, test_results) %}
    with coverage as (
        {{ cap_coverage(members, caps, field_values, test_results) }}
    ),

    memberships as (
        select
            event_id,
            security_id,
            list({ 'cap_no': cap_no, 'group': cap_group, 'limit': own_figure }) as cap_groups,
            min(unknown_for) filter (where is_unknown) as unknown_for
        from coverage
        group by all
    ),

    cap_lists as (
        select
            rulebook_id,
            min(label) filter (where relax_step is not null) as relaxation,
            to_json(list({
                'cap_no': cap_no,
                'label': label,
                'kind': kind,
                'limit': bound,
                'above': above,
                'when_above': when_above,
                'others_max': others_max,
                'largest': largest,
                'is_from_field': limit_field_id is not null,
                'from_count_share': from_count_share,
                'relax_step': relax_step,
                'relax_up_to': relax_up_to,
                'relax_if_others_fewer_than': relax_if_others_fewer_than
            } order by cap_no)) as caps
        from {{ caps }}
        group by all
    ),

    selections as (
        select
            members.event_id,
            caps.caps,
            caps.relaxation,
            to_json(list({
                'security_id': members.security_id,
                'ticker': tickers.given_id,
                'weight': members.size,
                'groups': memberships.cap_groups
            })) as members,
            min({ 'security_id': members.security_id, 'label': memberships.unknown_for })
            filter (where memberships.unknown_for is not null) as unknown
        from {{ members }} as members
        inner join cap_lists as caps on members.rulebook_id = caps.rulebook_id
        left join memberships
            on members.event_id = memberships.event_id and members.security_id = memberships.security_id
        {{ join_ticker(identities, 'members.security_id', 'members.selection_date') }}
        group by members.event_id, caps.caps, caps.relaxation
        having count(members.size) = count(*)
    )

    select
        event_id,
        unknown,
        relaxation,
        {{ capping_result('cap_weights(members, caps)') }} as result
    from selections
{% endmacro %}
