{#
    The ledgers must exist before the first model reads them. An older format lacks only tables and columns that may be
    empty, so adding those migrates it, and a build that is killed on the way leaves a file that both versions can read.
#}
{% macro create_ledgers() %}
    {% set stored = run_query("
        select table_name || '.' || column_name from duckdb_columns() where schema_name = 'index_ledger'
    ").columns[0].values() %}
    create schema if not exists index_ledger;
    {% for node in graph.nodes.values() if node.config.materialized == 'ledger' %}
        create table if not exists index_ledger.{{ node.alias }} (
            {%- for column in node.columns.values() %}
                {{ column.name }} {{ column.data_type }} {{- ' not null' if column.constraints }},
            {%- endfor %}
            published_in integer not null,
            superseded_in integer
        );
        {% for column in node.columns.values() if not column.constraints and stored
            and node.alias ~ '.' ~ column.name not in stored %}
            alter table index_ledger.{{ node.alias }} add column if not exists {{ column.name }} {{ column.data_type }};
        {% endfor %}
    {% endfor %}
    create table if not exists index_ledger.acceptances (
        finding_id varchar not null, index_id varchar, accepted_by varchar not null, accepted_at timestamp not null,
        reason varchar not null, message varchar not null
    );
    update indexsmith_format set version = 2 where version < 2;
{% endmacro %}


{#
    Makes the rows in force, within a scope, equal to the model's rows; unchanged rows are not touched. The scope is
    meta.scope, a model, and meta.within, a condition between `scope` and `ledger`. Without one, rows are only added.
    meta.dated_by names a column that is after scope.after_date, so that a daily run can pass over old rows quickly.
#}
{% materialization ledger, adapter='duckdb' %}
    {% set meta = config.get('meta', {}) %}
    {% set columns = model.columns.keys() | list %}
    {% set in_scope -%}
        {%- if meta.scope -%}
            {%- if meta.dated_by %}
                ledger.{{ meta.dated_by }} > (select min(after_date) from {{ ref(meta.scope) }}) and
            {%- endif %}
            exists (select 1 from {{ ref(meta.scope) }} as scope where {{ meta.within }})
        {%- else -%}
            false
        {%- endif -%}
    {%- endset %}
    {% set is_same -%}
        {% for column in columns %}
            ledger.{{ column }} is not distinct from draft.{{ column }} {{ 'and' if not loop.last }}
        {%- endfor %}
    {%- endset %}
    {% set run_id, standing = run_query(
        'select ' ~ indexsmith.last_run_id() ~ ' + 1, (select count(*) from (from ' ~ this ~ ' limit 1))'
    )[0] %}
    {# On a cluster, the workers have made the rows already. #}
    {% set is_delivered = this.identifier in env_var('INDEXSMITH_DELIVERED', '').split() %}
    {% set delivered = 'from index_delivered.' ~ this.identifier ~ ' as ledger where ' ~ in_scope %}
    {% set query = delivered if is_delivered else sql %}
    {% if meta.commits and not env_var('INDEXSMITH_DELIVERED', '') %}
        {% do indexsmith.require_fresh_sources() %}
    {% endif %}
    {% set relation = this.incorporate(type='table') %}

    {% call indexsmith.logged_build(relation, query) %}
        {% if standing == 0 %}
            insert into {{ this }} by name
            select *, {{ run_id }} as published_in from (
                {{ query }}
            );
        {% else %}
            -- First undo what a run that never finished has left.
            delete from {{ this }} where published_in >= {{ run_id }};
            update {{ this }} set superseded_in = null where superseded_in >= {{ run_id }};
            create or replace temp table standing as
            select rowid as row_no, * from {{ this }} as ledger where superseded_in is null and {{ in_scope }};
            create or replace temp table draft as (
                {{ query }}
            );
            update {{ this }} set superseded_in = {{ run_id }}
            where rowid in (select row_no from standing as ledger anti join draft on {{ is_same }});
            insert into {{ this }} by name
            select *, {{ run_id }} as published_in from draft anti join standing as ledger on {{ is_same }};
            drop table draft;
            drop table standing;
        {% endif %}
    {% endcall %}

    {{ return({'relations': [relation]}) }}
{% endmaterialization %}
