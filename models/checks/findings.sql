{{ config(materialized='work_table') }}

-- All findings of this run. An index's errors are cut to its first bad day and to their likeliest cause, as the others
-- mostly follow from those: lacking data, then a broken rule, then a jump, then a missing level.
with findings as materialized (
    {% for check in [
        'data', 'attributes', 'schedules', 'lists', 'selections', 'fields', 'weights', 'limits', 'instructions',
        'reviews', 'holdings', 'exits', 'levels', 'overlays', 'gates'
    ] %}
        select * from {{ ref('check_' ~ check) }}
        {{ 'union' if not loop.last }}
    {% endfor %}
),

in_window as (
    select
        findings.*,
        case
            when findings.rule like 'missing%' or findings.rule like 'bad%' then 1
            when findings.rule = 'level_jump' then 3
            when findings.rule = 'level' then 4
            else 2
        end as depth
    from findings
    left join {{ ref('windows') }} as windows on findings.index_id = windows.index_id
    where coalesce(findings.date <= windows.last_date, true) and coalesce(findings.date > windows.resume_date, true)
)

select * exclude (depth)
from in_window
qualify
    severity = 'warning'
    or (date, depth) = min((date, depth)) filter (where severity = 'error') over (partition by index_id)

union all
select
    findings.index_id,
    cast(null as date) as date,
    findings.security_id,
    'warning' as severity,
    'next_day' as rule,
    'there is no opening composition for ' || findings.date || ': ' || findings.message as message
from findings
inner join {{ ref('windows') }} as windows on findings.index_id = windows.index_id and findings.date = windows.next_date
where findings.rule in ('missing_tax', 'missing_fx', 'bad_action')
