-- depends_on: {{ ref('ledger_runs') }}
select
    index_id,
    return_type,
    currency,
    review_date,
    effective_date,
    is_active,
    triggers,
    security_id,
    live_weight,
    removal,
    if(is_active, target_weight, null) as target_weight,
    bound_by
from {{ published(ref('ledger_reviews')) }}
