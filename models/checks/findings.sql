{{ config(materialized='table') }}

-- All findings of this run. An index's errors are cut to its first bad day, as later ones mostly follow from those.
with findings as (
    {% for check in ['data', 'schedules', 'selections', 'fields', 'weights', 'limits', 'instructions', 'reviews', 'holdings', 'levels'] %}
        select * from {{ ref('check_' ~ check) }} {{ 'union' if not loop.last }}
    {% endfor %}
),

in_window as (
    select findings.*
    from findings
    left join {{ ref('windows') }} as windows on findings.index_id = windows.index_id
    where coalesce(findings.date <= windows.last_date, true) and coalesce(findings.date > windows.resume_date, true)
)

select *
from in_window
qualify severity = 'warning' or (date, rule = 'level') = min((date, rule = 'level')) filter (where severity = 'error') over (partition by index_id)
