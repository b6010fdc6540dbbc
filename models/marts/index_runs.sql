select
    runs.run_id,
    runs.published_at,
    publications.index_id,
    publications.status,
    publications.last_date,
    case
        when publications.is_published then nullif(publications.after_date, {{ beginning_of_time() }})
    end as resumed_from,
    publications.restatement_reason,
    publications.definition_hash,
    publications.definition,
    runs.load_id,
    runs.data_folder,
    runs.input_files,
    runs.is_simulated,
    runs.versions,
    publications.anchor_date,
    publications.keeping_reason
from {{ ref('ledger_runs') }} as runs
inner join {{ published(ref('ledger_publications')) }} as publications on runs.run_id = publications.run_id
