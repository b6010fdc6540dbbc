-- depends_on: {{ ref('ledger_runs') }}
with lasting_rows as (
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
)

{{ under_ids_of_the_day('lasting_rows', published(ref('ledger_identities')), 'date', 'subject') }}
