-- depends_on: {{ ref('ledger_runs') }}
with findings as (
    select
        index_id,
        date,
        security_id,
        severity,
        rule,
        message,
        coalesce(finding_id, {{ finding_id('date', 'message') }}) as finding_id
    from {{ published(ref('ledger_findings')) }}
)

select
    findings.*,
    arg_min(acceptances.accepted_by, acceptances.accepted_at) as accepted_by,
    min(acceptances.accepted_at) as accepted_at,
    arg_min(acceptances.reason, acceptances.accepted_at) as accepted_reason
from findings
left join {{ source('ledger', 'acceptances') }} as acceptances on {{ accepts('acceptances', 'findings') }}
group by all
