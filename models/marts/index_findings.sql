-- depends_on: {{ ref('ledger_runs') }}
select
    index_id,
    date,
    security_id,
    severity,
    rule,
    message
from {{ published(ref('ledger_findings')) }}
