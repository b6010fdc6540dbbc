{% macro generate_schema_name(custom_schema_name, node) %}
    {{- custom_schema_name or target.schema -}}
{% endmacro %}


{# Published views must not name the database, or a renamed copy of the file would not open. #}
{% macro portable(relation) %}
    {% set is_published = model.get('schema') in ('index_ledger', 'main') and relation.database == target.database %}
    {{ return(relation.include(database=false) if is_published else relation) }}
{% endmacro %}


{% macro ref() %}
    {{ return(portable(builtins.ref(*varargs, **kwargs))) }}
{% endmacro %}


{% macro source(source_name, name) %}
    {{ return(portable(builtins.source(source_name, name))) }}
{% endmacro %}
