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
            {% set statements = indexsmith.ledger_statements(model, query) %}
            {% set has_rows = run_query('from ' ~ this ~ ' limit 1') | length %}
            {{ statements.merge if has_rows else statements.fill ~ statements.check }}
        {% endif %}
    {% endcall %}

    {{ return({'relations': [relation]}) }}
{% endmaterialization %}


{#
    The SQL that writes `query` to the ledger of a node: `fill` and then `check` if the ledger is empty, otherwise
    `merge`. It depends on no data, so the harness can keep it with the compiled models.
#}
{% macro ledger_statements(node, query) %}
    {% set meta, ledger, run_id = node.config.meta, 'index_ledger.' ~ node.alias, "getvariable('run_id')" %}
    {% set scope = indexsmith.work_schema() ~ '.' ~ meta.get('scope') %}
    {% set is_same = indexsmith.same_columns(node, node.columns.keys(), 'ledger', 'draft') %}
    {% set start = 'set variable run_id = ' ~ indexsmith.last_run_id() ~ ' + 1;' %}
    {% set draft -%}
        select {{ 'distinct' if not meta.get('key') }} * from (
            {{ query }}
        )
    {%- endset %}
    {% set fill %}
        {{ start }}
        insert into {{ ledger }} by name select *, {{ run_id }} as published_in from ({{ draft }});
    {% endset %}
    {% set merge %}
        {{ start }}
        -- First undo what a run that never finished has left.
        delete from {{ ledger }} where published_in >= {{ run_id }};
        update {{ ledger }} set superseded_in = null where superseded_in >= {{ run_id }};
        create or replace temp table draft as {{ draft }};
        {% if meta.get('scope') %}
            create or replace temp table standing as
            select rowid as row_no, * from {{ ledger }} as ledger
            where
                superseded_in is null
                {% if meta.get('dated_by') %}
                    and ledger.{{ meta.dated_by }} > (select min(after_date) from {{ scope }})
                {% endif %}
                and exists (select 1 from {{ scope }} as scope where {{ meta.within }});
            update {{ ledger }} set superseded_in = {{ run_id }}
            where rowid in (select row_no from standing as ledger anti join draft on {{ is_same }});
            drop table standing;
        {% endif %}
        insert into {{ ledger }} by name
        select *, {{ run_id }} as published_in from draft
        anti join (select * from {{ ledger }} where superseded_in is null) as ledger on {{ is_same }};
        drop table draft;
        {{ indexsmith.refuse_repeated_keys(node, ledger, run_id) if meta.get('key') }}
    {% endset %}
    {{ return({
        'fill': fill,
        'merge': merge,
        'check': indexsmith.refuse_repeated_keys(node, ledger) if meta.get('key') else ''
    }) }}
{% endmacro %}
