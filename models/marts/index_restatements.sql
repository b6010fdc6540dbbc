-- A restatement, a withdrawal and a kept history stay for good. A hold shows until the index's next run.
-- depends_on: {{ ref('ledger_runs') }}
with runs as (
    select
        *,
        lead(keeping_reason) over (partition by index_id order by run_id) as kept_for,
        run_id = max(run_id) over (partition by index_id) as is_latest
    from {{ published(ref('ledger_publications')) }}
)

select
    differences.run_id,
    differences.index_id,
    differences.return_type,
    differences.currency,
    differences.date,
    {{ as_decimal('differences.old_level') }} as old_level,
    {{ as_decimal('differences.new_level') }} as new_level,
    case
        when runs.status = 'withdrawn' then 'withdrawn'
        when runs.is_published then 'restated'
        when runs.kept_for is not null then 'kept'
        else 'held'
    end as status,
    coalesce(runs.restatement_reason, runs.kept_for) as reason
from {{ published(ref('ledger_differences')) }} as differences
inner join runs on differences.run_id = runs.run_id and differences.index_id = runs.index_id
where runs.is_published or runs.is_latest or runs.kept_for is not null
