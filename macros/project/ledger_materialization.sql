{#
    Makes the rows in force, within a scope, equal to the model's rows; unchanged rows are not touched. The scope is
    meta.scope, a model, and meta.within, a condition between `scope` and `ledger`. Without one, rows are only added.
    meta.dated_by names a column that is after scope.after_date, so that a daily run can pass over old rows quickly.

    On a cluster, each worker only drafts its rows, and the machine that publishes takes those in place of the model's.
#}
{% materialization ledger, adapter='duckdb' %}
    {% set meta, role = config.get('meta', {}), env_var('INDEXSMITH_CLUSTER_ROLE', '') %}
    {% set drafted = 'index_drafts.' ~ model.name %}
    {% set query = 'from ' ~ drafted if role == 'publisher' and not meta.commits else sql %}
    {% if meta.commits and not role %}
        {% do indexsmith.require_fresh_sources() %}
    {% endif %}
    {% set relation = this.incorporate(type='table') %}

    {% call indexsmith.logged_build(relation, query) %}
        {% if role == 'worker' %}
            create table {{ drafted }} as (
                {{ query }}
            );
        {% else %}
            {{ indexsmith.write_ledger(query, meta) }}
        {% endif %}
    {% endcall %}

    {{ return({'relations': [relation]}) }}
{% endmaterialization %}


{% macro write_ledger(query, meta) %}
    {% set run_id, standing = run_query(
        'select ' ~ indexsmith.last_run_id() ~ ' + 1, (select count(*) from (from ' ~ this ~ ' limit 1))'
    )[0] %}
    {% set is_same = indexsmith.same_columns(model, model.columns.keys(), 'ledger', 'draft') %}
    {% set draft -%}
        select {{ 'distinct' if not meta.key }} * from (
            {{ query }}
        )
    {%- endset %}
    {% if standing == 0 %}
        insert into {{ this }} by name select *, {{ run_id }} as published_in from ({{ draft }});
    {% else %}
        -- First undo what a run that never finished has left.
        delete from {{ this }} where published_in >= {{ run_id }};
        update {{ this }} set superseded_in = null where superseded_in >= {{ run_id }};
        create or replace temp table draft as {{ draft }};
        {% if meta.scope %}
            create or replace temp table standing as
            select rowid as row_no, * from {{ this }} as ledger
            where
                superseded_in is null
                {% if meta.dated_by %}
                    and ledger.{{ meta.dated_by }} > (select min(after_date) from {{ ref(meta.scope) }})
                {% endif %}
                and exists (select 1 from {{ ref(meta.scope) }} as scope where {{ meta.within }});
            update {{ this }} set superseded_in = {{ run_id }}
            where rowid in (select row_no from standing as ledger anti join draft on {{ is_same }});
            drop table standing;
        {% endif %}
        insert into {{ this }} by name
        select *, {{ run_id }} as published_in from draft
        anti join (select * from {{ this }} where superseded_in is null) as ledger on {{ is_same }};
        drop table draft;
    {% endif %}
    {{ indexsmith.refuse_repeated_keys(model, this, run_id) if meta.key }}
{% endmacro %}
