name: indexsmith
version: "0.1.0"
profile: indexsmith
require-dbt-version: [">=1.11.0", "<1.12.0"]

test-paths: [tests/dbt]

flags:
  send_anonymous_usage_stats: false

on-run-start:
  - "{{ check_format_version() }} {{ create_ledgers() }}"

seeds:
  +schema: index_work

models:
  indexsmith:
    +schema: index_work
    +materialized: table
    +database: "{{ 'scratch' if target.name == 'lean' else target.database }}"
    checks:
      +materialized: view
    ledgers:
      +database: "{{ target.database }}"
      +schema: index_ledger
      +materialized: ledger
      +contract: {enforced: true}
    marts:
      +database: "{{ target.database }}"
      +schema: main
      +materialized: view
      +contract: {enforced: true}
