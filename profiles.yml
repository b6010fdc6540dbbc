indexsmith:
  target: local
  outputs:
    local:
      type: duckdb
      path: "{{ env_var('INDEXSMITH_DB', 'indexsmith.duckdb') }}"
      threads: 2
      settings:
        # No model relies on the order of stored rows, and large tables are written faster without it.
        preserve_insertion_order: false
      plugins:
        - module: indexsmith.dbt_plugin
