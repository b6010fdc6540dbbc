-- depends_on: {{ ref('ledger_runs') }}
with lasting_rows as (
    select index_id, selection_date, date, security_id, field_no, field, formula, value
    from {{ published(ref('ledger_fields')) }}
)

{{ under_ids_of_the_day('lasting_rows', published(ref('ledger_identities')), 'selection_date') }}
