-- A warning is published with its day. An error is published at once, and stands until a run no longer finds it.
with holds as (
    select
        differences.index_id,
        min(differences.date) as date,
        count(distinct differences.date) as days,
        max(abs(differences.new_level - differences.old_level)) as largest,
        first(differences order by differences.date, differences.return_type, differences.currency) as earliest
    from {{ ref('level_differences') }} as differences
    inner join {{ ref('verdicts') }} as verdicts on differences.index_id = verdicts.index_id
    where verdicts.status = 'held'
    group by all
)

select findings.* exclude (is_accepted)
from {{ ref('findings') }} as findings
left join {{ ref('verdicts') }} as verdicts on findings.index_id = verdicts.index_id
where
    (
        findings.index_id is null
        or (verdicts.status != 'ahead' and (findings.severity = 'error' or findings.date is null))
        or (verdicts.is_published and findings.date <= verdicts.last_date)
    )
    -- From an underlying's first bad day, an index's own errors only follow from that.
    and not coalesce(findings.severity = 'error' and findings.date >= verdicts.blocked_by.date, false)

union all
select
    index_id,
    nullif(blocked_by.date, {{ beginning_of_time() }}) as date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'underlying' as rule,
    'it is built on ' || blocked_by.underlying_id || ', which is ' || if(blocked_by.is_held, 'held', 'stopped')
    || '. See the findings of that index' as message,
    {{ finding_id('date', 'message') }} as finding_id
from {{ ref('verdicts') }}
where blocked_by is not null and status != 'ahead'

union all
select
    index_id,
    date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'restatement' as rule,
    'published levels would change on ' || days || ' days, first on ' || date || ' (' || earliest.return_type || ' '
    || earliest.currency || ': ' || coalesce(printf('%.12g', earliest.old_level), 'none') || ' to '
    || coalesce(printf('%.12g', earliest.new_level), 'none') || ')'
    || coalesce(', by at most ' || printf('%.6g', largest), '')
    || '. ' || coalesce(causes.causes || ' ', '')
    || 'To publish them, run again with --restate "reason". To let the published levels stand and go on from them, '
    || 'use --keep-history "reason"' || coalesce('. With --restate, ' || next_levels.outlook, '') as message,
    {{ finding_id('date', 'message') }} as finding_id
from holds
left join {{ ref('hold_causes') }} as causes using (index_id)
left join {{ ref('next_levels') }} as next_levels using (index_id)

union all
select
    verdicts.index_id,
    findings.date,
    findings.security_id,
    'error' as severity,
    'strict' as rule,
    'a warning, in a strict run: ' || findings.message as message,
    findings.finding_id
from {{ ref('findings') }} as findings
inner join {{ ref('verdicts') }} as verdicts on findings.index_id = verdicts.index_id
where
    verdicts.is_strict and verdicts.status = 'failed' and findings.severity = 'warning' and not findings.is_accepted
    and coalesce(findings.date > verdicts.last_date, true)
    and (findings.index_id, findings.finding_id) not in (
        select (index_id, finding_id) from {{ ref('findings') }}
        where severity = 'error' and index_id is not null
    )
qualify rank() over (partition by verdicts.index_id order by findings.date nulls first) = 1
