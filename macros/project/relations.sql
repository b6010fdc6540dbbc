{% macro generate_schema_name(custom_schema_name, node) %}
    {{- custom_schema_name or target.schema -}}
{% endmacro %}


{# Published views must not name the database, or a renamed copy of the file would not open. #}
{% macro portable(relation) %}
    {% set is_published = model.get('schema') in ('index_ledger', 'main') and relation.database == target.database %}
    {{ return(relation.include(database=false) if is_published else relation) }}
{% endmacro %}


{# Inside a user's project, a bare name would find their model of that name before ours. #}
{% macro ref() %}
    {% set is_ours = model.get('package_name') == 'indexsmith' and varargs | length == 1
        and varargs[0] not in indexsmith.own_models() %}
    {% set names = ['indexsmith', varargs[0]] if is_ours else varargs %}
    {{ return(portable(builtins.ref(*names, **kwargs))) }}
{% endmacro %}


{% macro source(source_name, name) %}
    {{ return(portable(builtins.source(source_name, name))) }}
{% endmacro %}
