{#
    DuckDB replaces a table or view atomically, so one statement does the work of dbt's build, rename and drop.
    With over a hundred models, that is a good part of a small run.
#}
{% macro replace_relation(type) %}
    {% set relation = this.incorporate(type=type) %}
    {% set existing = load_cached_relation(this) %}
    {% if existing is not none and existing.type != type %}
        {% do adapter.drop_relation(existing) %}
    {% endif %}
    {% if config.get('contract').enforced %}
        {% do enforce_contract(sql) %}
    {% endif %}
    {% call statement('main', auto_begin=false) %}
        create or replace {{ type }} {{ relation }} as (
            {{ sql }}
        )
    {% endcall %}
    {{ return({'relations': [relation]}) }}
{% endmacro %}


{# The query must have exactly the declared columns and types, in order. #}
{% macro enforce_contract(query) %}
    {% set found, declared = [], [] %}
    {% for column in run_query('describe (\n' ~ query ~ '\n)') %}
        {% do found.append(column[0] ~ ' ' ~ column[1] | lower | replace(' ', '') | replace('"', '')) %}
    {% endfor %}
    {% for column in model.columns.values() %}
        {% do declared.append(column.name ~ ' ' ~ column.data_type | lower | replace(' ', '')) %}
    {% endfor %}
    {% if found != declared %}
        {{ exceptions.raise_compiler_error(
            'The contract of ' ~ model.name ~ ' is broken: it declares ' ~ declared | reject('in', found) | list
            ~ ' and gives ' ~ found | reject('in', declared) | list ~ ', or their order differs.'
        ) }}
    {% endif %}
{% endmacro %}


{% materialization table, adapter='duckdb' %}
    {{ return(replace_relation('table')) }}
{% endmaterialization %}


{% materialization view, adapter='duckdb' %}
    {{ return(replace_relation('view')) }}
{% endmaterialization %}
