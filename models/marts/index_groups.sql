-- depends_on: {{ ref('ledger_runs') }}
select index_id, date, security_id, kind, limit_no, label, group_name, is_unknown
from {{ published(ref('ledger_groups')) }}
