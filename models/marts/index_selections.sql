-- depends_on: {{ ref('ledger_runs') }}
select
    index_id,
    selection_date,
    security_id,
    is_selected,
    reason,
    target_weight,
    kind,
    effective_date,
    stage,
    theme,
    rank,
    uncapped_weight,
    bound_by
from {{ published(ref('ledger_selections')) }}
