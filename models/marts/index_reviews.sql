-- depends_on: {{ ref('ledger_runs') }}
with lasting_rows as (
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
        case when is_active then target_weight end as target_weight,
        bound_by
    from {{ published(ref('ledger_reviews')) }}
)

{{ under_ids_of_the_day('lasting_rows', published(ref('ledger_identities')), 'review_date') }}
