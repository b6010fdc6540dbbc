-- depends_on: {{ ref('ledger_runs') }}
select
    index_id,
    return_type,
    currency,
    date,
    {{ as_decimal('level') }} as level,
    {{ as_decimal('divisor') }} as divisor
from {{ published(ref('ledger_levels')) }}
where is_due
