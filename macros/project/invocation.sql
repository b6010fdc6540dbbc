{# Starts every dbt command that may write: refuses those that could publish something false, and sets the stage. #}
{% macro begin_invocation() %}
    {% set ours = [] %}
    {% for id in selected_resources if id.startswith(('model.indexsmith.', 'seed.indexsmith.')) %}
        {% do ours.append(id) %}
    {% endfor %}
    {% if execute and ours and flags.WHICH in ('build', 'run', 'seed') %}
        {# The harness may rebuild the views alone, which read no definition. #}
        {% set is_migration = env_var('INDEXSMITH_MIGRATING', '') %}
        {% set refusal = none if is_migration
            else indexsmith.refuse_options() or indexsmith.refuse_database() or indexsmith.refuse_own_models() %}
        {% if refusal %}
            {{ exceptions.raise_compiler_error(refusal ~ ' Nothing was changed.') }}
        {% endif %}
        {% set work = indexsmith.work_schema() %}
        create schema if not exists {{ work }};
        create schema if not exists index_work;
        create table if not exists index_work.seeded (name varchar, checksum varchar);
        {% if not is_migration %}
            create or replace table index_work.own_models as
            select {{ indexsmith.as_text(indexsmith.own_models() | join(', ')) }} as names;
        {% endif %}
        create table if not exists {{ work }}.built (name varchar, stamp varchar, build_no integer);
        create or replace table {{ work }}.invocation as
        select engine_digest({{ indexsmith.as_text(invocation_args_dict.get('project_dir') or '.') }}) as engine_digest;
        {{ indexsmith.create_ledgers() }}
    {% endif %}
{% endmacro %}


{% macro work_schema() -%}
    {{ 'scratch.' if target.name == 'lean' }}index_work
{%- endmacro %}


{% macro refuse_options() %}
    {% if flags.EMPTY or invocation_args_dict.get('empty') or invocation_args_dict.get('sample') %}
        {{ return('Indexsmith cannot be built with --empty or --sample, which would leave its outputs without their '
            ~ 'rows. Add --exclude package:indexsmith to build only your own models.') }}
    {% elif target.schema != var('publishing_schema', 'main') %}
        {{ return('This target has the schema ' ~ target.schema ~ ', but a database holds only one published record. '
            ~ 'For development, give the target a copy of the file and the schema main. If this is the real target, '
            ~ 'set the var publishing_schema to ' ~ target.schema ~ '.') }}
    {% endif %}
    {{ return(none) }}
{% endmacro %}


{% macro refuse_database() %}
    {% set tables = run_query("
        select schema_name || '.' || table_name from duckdb_tables() where database_name = current_database()
    ").columns[0].values() %}
    {% if 'main.indexsmith_format' not in tables or 'definition.load' not in tables %}
        {{ return('No data: run `indexsmith load` first, or set INDEXSMITH_DB.') }}
    {% endif %}
    {% if 'index_work.backtest' in tables %}
        {{ return('This database is a backtest, which must not be published.') }}
    {% endif %}
    {% set version, is_loaded = run_query("
        select (select max(version) from indexsmith_format), to_json(entry) ->> 'loader_digest' = loader_digest()
        from definition.load as entry
    ")[0] %}
    {% if version > indexsmith.format_version() %}
        {{ return('This database has format version ' ~ version ~ ', from a newer Indexsmith. Upgrade to use it.') }}
    {% elif not is_loaded %}
        {{ return('Another version of Indexsmith loaded this database. Run `indexsmith load` again.') }}
    {% endif %}
    {{ return(none) }}
{% endmacro %}


{# A user's model that is forgotten, or that reads an older table, would change what is published unnoticed. #}
{% macro refuse_own_models() %}
    {% if var('gates', none) is none and var('attribute_models', none) is none
        and run_query("from duckdb_tables() where schema_name = 'index_work' and table_name = 'own_models'") | length %}
        {% for (names,) in run_query("from index_work.own_models where names != ''") %}
            {{ return('This database is built with your models ' ~ names ~ ', and this build has none. Use `indexsmith '
                ~ 'load`, and `dbt build` in the project that has them. To drop them, build once with `gates: []`.') }}
        {% endfor %}
    {% endif %}
    {% if 'model.indexsmith.ledger_runs' in selected_resources %}
        {% set needed = graph.nodes['model.indexsmith.check_gates'].depends_on.nodes
            + graph.nodes['model.indexsmith.all_attributes'].depends_on.nodes %}
        {% for id in needed if id.startswith('model.') and not id.startswith('model.indexsmith.') %}
            {% if id not in selected_resources and graph.nodes[id].config.materialized != 'ephemeral' %}
                {{ return('Publishing needs your model ' ~ graph.nodes[id].name ~ ', which this command '
                    ~ 'leaves out. Run `dbt build` without a selection, or select +package:indexsmith.') }}
            {% endif %}
            {% do needed.extend(graph.nodes[id].depends_on.nodes) %}
        {% endfor %}
    {% endif %}
    {{ return(none) }}
{% endmacro %}
