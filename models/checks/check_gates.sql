-- The rows of the users' own models that the var `gates` names. Each stops its index, or without one all of them.
{% set gates = var('gates', []) %}
with objections as (
    select cast(null as varchar) as index_id, cast(null as date) as date, '' as gate, '' as message
    where false
    {% for gate in ([gates] if gates is string else gates) %}
        union all
        select index_id, cast(date as date), {{ as_text(gate) }}, message from {{ ref(gate) }}
    {% endfor %}
)

select
    windows.index_id,
    -- One about an earlier day, or none, must not fall outside the days that this run looks at.
    greatest(objections.date, windows.resume_date + 1, windows.first_date) as date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'gate' as rule,
    objections.gate || ': ' || coalesce(objections.message, 'no reason is given') as message
from objections
inner join {{ ref('windows') }} as windows on coalesce(objections.index_id = windows.index_id, true)
