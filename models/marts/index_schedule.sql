-- depends_on: {{ ref('ledger_runs') }}
select
    index_id,
    kind,
    selection_date,
    fixing_date,
    effective_date,
    phased_until
from {{ published(ref('ledger_schedule')) }}
