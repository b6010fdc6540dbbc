{{ config(tags='shaped') }}
-- noqa: disable=PRS
{% if lane_count() > 1 %}
    {{ follow_series(lane=2) }}
{% else %}
    select {{ holding_columns() }} where false
{% endif %}
