{#
    A working table or view. It is dbt's table or view in one statement, which DuckDB makes atomic: with a hundred
    models, dbt's own build, rename and drop would be a good part of a small run. It also logs what it was built from.
#}
{% macro build_work(type) %}
    {% set relation = this.incorporate(type=type) %}
    {% set existing = load_cached_relation(this) %}
    {% if existing is not none and existing.type != type %}
        {% do adapter.drop_relation(existing) %}
    {% endif %}
    {% call indexsmith.logged_build(relation) %}
        create or replace {{ type }} {{ relation }} as (
            {{ sql }}
        );
    {% endcall %}
    {{ return({'relations': [relation]}) }}
{% endmacro %}


{# Runs the caller's SQL with the model's hooks, contract and docs, as dbt's own materializations do. #}
{% macro logged_build(relation, query=none) %}
    {% set has_hooks = (pre_hooks + post_hooks) | length > 0 %}
    {% set has_docs = config.persist_relation_docs() or config.persist_column_docs() %}
    {# A transaction can write to one database only, and a lean run has its working tables in a second. #}
    {% set is_atomic = has_hooks and relation.database == target.database %}
    {{ run_hooks(pre_hooks, inside_transaction=false) }}
    {{ run_hooks(pre_hooks if is_atomic else indexsmith.apart(pre_hooks), inside_transaction=is_atomic) }}
    {% if config.get('contract').enforced %}
        {% do get_assert_columns_equivalent(query or sql) %}
    {% endif %}
    {% set build = caller() %}
    {% call statement('main', auto_begin=is_atomic) %}
        {{ build }}
        {{ indexsmith.log_build() if not (has_hooks or has_docs) }}
    {% endcall %}
    {% if has_hooks or has_docs %}
        {{ run_hooks(post_hooks if is_atomic else indexsmith.apart(post_hooks), inside_transaction=is_atomic) }}
        {% do persist_docs(relation, model) %}
        {% do adapter.commit() if is_atomic %}
        {{ run_hooks(post_hooks, inside_transaction=false) }}
        {% do run_query(indexsmith.log_build()) %}
    {% endif %}
{% endmacro %}


{# The hooks that ask for the model's transaction, each to be run on its own. #}
{% macro apart(hooks) %}
    {% set found = [] %}
    {% for hook in hooks if hook.transaction %}
        {% do found.append({'sql': hook.sql, 'transaction': false}) %}
    {% endfor %}
    {{ return(found) }}
{% endmacro %}


{% materialization work_table, adapter='duckdb' %}
    {{ return(indexsmith.build_work('table')) }}
{% endmaterialization %}


{% materialization work_view, adapter='duckdb' %}
    {{ return(indexsmith.build_work('view')) }}
{% endmaterialization %}
