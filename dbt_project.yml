name: indexsmith
version: "0.1.0"
profile: indexsmith
require-dbt-version: [">=1.11.0", "<1.12.0"]

test-paths: [tests/dbt]

flags:
  send_anonymous_usage_stats: false

on-run-start:
  - "{{ indexsmith.begin_invocation() }}"

on-run-end:
  - "{{ indexsmith.report_failed_audits(results) }}"
  - "{{ indexsmith.store_statements(results) }}"

seeds:
  indexsmith:
    +schema: index_work
    +tags: lasting
    +post-hook: "{{ indexsmith.log_seed() }}"

models:
  indexsmith:
    staging: &work
      +schema: index_work
      +materialized: work_table
      +database: "{{ 'scratch' if target.name == 'lean' else target.database }}"
    calendars: *work
    market: *work
    selection: *work
    weighting: *work
    anchoring: *work
    calculation: *work
    publishing: *work
    checks:
      <<: *work
      +materialized: work_view
    ledgers:
      +schema: index_ledger
      +materialized: ledger
      +contract: {enforced: true}
    marts:
      +schema: main
      +materialized: view
      +tags: lasting
      +contract: {enforced: true}
      +persist_docs: {relation: true, columns: true}

# They test the formulas and not the data, so they run only on request: dbt test --vars '{unit_tests: true}'
unit_tests:
  indexsmith:
    +enabled: "{{ var('unit_tests', false) | as_bool }}"
