{% macro generate_schema_name(custom_schema_name, node) %}
    {{- custom_schema_name or target.schema -}}
{% endmacro %}


{# Published views must not name the database, or a renamed copy of the file would not open. #}
{% macro portable(relation) %}
    {% set is_published = model.get('schema') in ('index_ledger', 'main') and relation.database == target.database %}
    {{ return(relation.include(database=false) if is_published else relation) }}
{% endmacro %}


{% macro ref(name) %}
    {{ return(portable(builtins.ref(name))) }}
{% endmacro %}


{% macro source(source_name, name) %}
    {{ return(portable(builtins.source(source_name, name))) }}
{% endmacro %}


{% macro check_format_version() %}
    {% if execute and flags.WHICH in ('build', 'run', 'seed') %}
        {% set relation = adapter.get_relation(target.database, 'main', 'indexsmith_format') %}
        {% if relation is none %}
            {{ exceptions.raise_compiler_error('No data: run `indexsmith load` first, or set INDEXSMITH_DB.') }}
        {% endif %}
        {% set version = run_query('select max(version) from ' ~ relation)[0][0] %}
        {% if version > 2 %}
            {{ exceptions.raise_compiler_error(
                'This database has format version ' ~ version ~ ', from a newer Indexsmith. Upgrade to use it.'
            ) }}
        {% endif %}
    {% endif %}
{% endmacro %}
