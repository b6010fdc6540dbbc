-- depends_on: {{ ref('ledger_runs') }}
select
    index_id,
    return_type,
    currency,
    date,
    {{ as_decimal('level') }} as level,
    {{ as_decimal('divisor') }} as divisor,
    published_in,
    case when superseded_in <= {{ last_run_id() }} then superseded_in end as superseded_in
from {{ ref('ledger_levels') }}
where is_due and published_in <= {{ last_run_id() }}
