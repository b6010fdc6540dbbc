indexsmith:
  target: local
  outputs:
    local: &local
      type: duckdb
      path: "{{ env_var('INDEXSMITH_DB', 'indexsmith.duckdb') }}"
      threads: 2
      # With this optimiser, the audit of weights makes a copy of all holdings.
      settings: {disabled_optimizers: common_subplan}
      plugins:
        - module: indexsmith.dbt_plugin
    # What `indexsmith run` uses. The working tables stay in memory: faster, and the file is half the size.
    lean:
      <<: *local
      attach:
        - {path: ":memory:", alias: scratch}
