indexsmith:
  target: local
  outputs:
    local:
      type: duckdb
      path: "{{ env_var('INDEXSMITH_DB', 'indexsmith.duckdb') }}"
      threads: 2
      plugins:
        - module: indexsmith.dbt_plugin
