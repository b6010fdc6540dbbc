-- depends_on: {{ ref('ledger_runs') }}
select
    index_id,
    date,
    basis,
    rule,
    label,
    subject,
    is_count,
    is_minimum,
    bound,
    value
from {{ published(ref('ledger_limits')) }}
