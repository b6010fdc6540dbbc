-- A restatement stays for good. A hold shows until the index's next run.
select
    differences.run_id,
    differences.index_id,
    differences.return_type,
    differences.currency,
    differences.date,
    {{ as_decimal('differences.old_level') }} as old_level,
    {{ as_decimal('differences.new_level') }} as new_level,
    case when runs.is_published then 'restated' else 'held' end as status,
    runs.restatement_reason as reason
from {{ published(ref('ledger_differences')) }} as differences
inner join {{ published(ref('ledger_publications')) }} as runs
    on differences.run_id = runs.run_id and differences.index_id = runs.index_id
inner join {{ ref('index_status') }} as latest on differences.index_id = latest.index_id
where runs.is_published or runs.run_id = latest.run_id
