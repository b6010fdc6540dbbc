-- depends_on: {{ ref('ledger_runs') }}
with lasting_rows as (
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
        bound_by,
        fixing_weight,
        fixing_bound_by
    from {{ published(ref('ledger_selections')) }}
)

{{ under_ids_of_the_day('lasting_rows', published(ref('ledger_identities')), 'selection_date') }}
