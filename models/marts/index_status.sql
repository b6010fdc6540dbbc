-- depends_on: {{ ref('ledger_runs') }}
with latest_runs as (
    select *
    from {{ published(ref('ledger_publications')) }}
    qualify row_number() over (partition by index_id order by run_id desc) = 1
),

publications as ({{ latest_publications(ref('ledger_publications')) }}
)

select
    latest_runs.index_id,
    coalesce(publications.name, latest_runs.name) as name,
    latest_runs.run_id,
    latest_runs.status,
    publications.start_date,
    publications.last_date,
    coalesce(publications.is_simulated, latest_runs.is_simulated) as is_simulated,
    publications.lead_return_type,
    publications.lead_currency,
    publications.level_places,
    publications.definition,
    publications.anchor_date,
    latest_runs.awaited_date
from latest_runs
left join publications on latest_runs.index_id = publications.index_id
