{% macro member_change(change, adds_successor) -%}
    {
        'action': {{ change }}.action,
        'security_id': {{ change }}.security_id,
        'successor_id': {{ change }}.other_security_id,
        'adds_successor': {{ adds_successor }}
    }
{%- endmacro %}


{# Whether a change has happened by the time an event's selection reads the members. #}
{% macro is_seen_by(change, event) -%}
    {{ change }}.date <= {{ event }}.selection_date
    and not ({{ change }}.follows_rebalance and {{ change }}.date = {{ event }}.effective_date)
{%- endmacro %}


{# Applies changes to a list of ids. One who leaves keeps a marked place, which a successor can still take. #}
{% macro follow_changes(security_ids, changes) -%}
    list_reduce(
        {{ changes }},
        lambda places, change: list_transform(
            places,
            lambda place: case
                when change.action = 'replace' and place.security_id = change.security_id
                    then { 'place_no': place.place_no, 'security_id': change.successor_id, 'has_left': false }
                when change.action = 'clear' or (change.action = 'leave' and place.security_id = change.security_id)
                    then { 'place_no': place.place_no, 'security_id': place.security_id, 'has_left': true }
                else place
            end
        ) || if(
            change.action = 'join' or (change.action = 'replace' and change.adds_successor),
            [{
                'place_no': 0,
                'security_id': if(change.action = 'join', change.security_id, change.successor_id),
                'has_left': false
            }],
            []
        ),
        list_transform(
            {{ security_ids }}, lambda id, place_no: { 'place_no': place_no, 'security_id': id, 'has_left': false }
        )
    )
{%- endmacro %}


{% macro still_members(places) -%}
    list_sort(list_distinct(list_transform({{ places }}, lambda held: if(held.has_left, null, held.security_id))))
{%- endmacro %}
