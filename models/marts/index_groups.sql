-- depends_on: {{ ref('ledger_runs') }}
with lasting_rows as (
    select index_id, date, security_id, kind, limit_no, label, group_name, is_unknown, own_limit
    from {{ published(ref('ledger_groups')) }}
)

{{ under_ids_of_the_day('lasting_rows', published(ref('ledger_identities'))) }}
