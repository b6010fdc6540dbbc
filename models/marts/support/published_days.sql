{{ config(schema='index_ledger', contract={'enforced': false}) }}

-- Which run last calculated which days of each index.
-- depends_on: {{ ref('ledger_runs') }}
{{ calculated_days(ref('ledger_publications')) }}
