{# engine/database.py holds the same number. #}
{% macro format_version() %}
    {{ return(3) }}
{% endmacro %}


{#
    The ledgers must exist before the first model reads them. An older format lacks only tables and columns that may be
    empty, so adding those migrates it, and a build that is killed on the way leaves a file that both versions can read.
#}
{% macro create_ledgers() %}
    {% set stored = run_query("
        select table_name || '.' || column_name from duckdb_columns() where schema_name = 'index_ledger'
    ").columns[0].values() %}
    {% set version = run_query('select max(version) from indexsmith_format')[0][0] %}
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
        {{ indexsmith.supersede_duplicates(node) if version < 3 }}
    {% endfor %}
    create table if not exists index_ledger.acceptances (
        finding_id varchar not null, index_id varchar, accepted_by varchar not null, accepted_at timestamp not null,
        reason varchar not null, message varchar not null
    );
    update indexsmith_format set version = {{ indexsmith.format_version() }};
{% endmacro %}


{#
    Up to format 2, a cluster run could leave a row in force beside the one that replaced it. The older row is marked as
    superseded by the run that published the newer, as it should have been. Of a span, the days before the newer stay.
#}
{% macro supersede_duplicates(node) %}
    {% set ledger, has_spans = 'index_ledger.' ~ node.alias, node.config.meta.get('has_spans') %}
    create or replace temp table replaced as
    with standing as (
        select rowid as row_no, * from {{ ledger }} as ledger where {{ indexsmith.is_in_force('ledger') }}
    ),

    suspects as ({{ indexsmith.rows_sharing_a_key(node, 'standing') }})

    select
        older.row_no,
        min(newer.published_in) as run_id
        {{- ', min(newer.valid_from) as from_date' if has_spans }}
    from suspects as older
    inner join suspects as newer
        on
            {{ indexsmith.same_columns(node, indexsmith.ledger_key(node), 'older', 'newer') }}
            and (older.published_in, older.row_no) < (newer.published_in, newer.row_no)
            {{ 'and older.valid_from <= newer.valid_to and newer.valid_from <= older.valid_to' if has_spans }}
    group by older.row_no;
    {% if has_spans %}
        insert into {{ ledger }}
        select distinct ledger.* replace (replaced.from_date - 1 as valid_to, replaced.run_id as published_in)
        from {{ ledger }} as ledger
        inner join replaced on ledger.rowid = replaced.row_no and ledger.valid_from < replaced.from_date;
    {% endif %}
    update {{ ledger }} as ledger set superseded_in = replaced.run_id
    from replaced where ledger.rowid = replaced.row_no;
    drop table replaced;
{% endmacro %}
