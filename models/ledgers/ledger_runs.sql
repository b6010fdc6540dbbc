-- This row is the commit: it makes everything that the other ledgers stamped with its number visible at once.
{% for ledger in [
    'actions', 'conversions', 'differences', 'exposures', 'fields', 'findings', 'groups', 'holdings', 'identities',
    'levels', 'limits', 'pending_changes', 'publications', 'quotes', 'reviews', 'schedule', 'screen_results', 'screens',
    'selections', 'share_changes', 'steps'
] %}
-- depends_on: {{ ref('ledger_' ~ ledger) }}
{% endfor %}

select
    {{ last_run_id() }} + 1 as run_id,
    cast(timezone('UTC', now()) as timestamp) as published_at,
    this_load.load_id,
    this_load.until,
    this_load.is_simulated,
    this_load.data_folder,
    this_load.input_files,
    this_load.versions || ', engine ' || invocation.engine_digest
    || ', dbt {{ dbt_version }}, DuckDB ' || version() as versions,
    (select if(bool_or(status in ('failed', 'held')), 'failed', 'done') from {{ ref('verdicts') }}) as outcome
from {{ source('definition', 'load') }} as this_load
cross join {{ source('work', 'invocation') }} as invocation
