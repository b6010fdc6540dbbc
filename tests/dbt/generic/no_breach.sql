{#
    Fails on the errors of these rules in the indices of the latest run. It runs after publishing, so the others are
    out.
#}
{% test no_breach(model, rules) %}
    select findings.*
    from {{ model }} as findings
    inner join {{ source('definition', 'indices') }} as indices on findings.index_id = indices.index_id
    where findings.severity = 'error' and findings.rule in ('{{ rules | join("', '") }}')
{% endtest %}
