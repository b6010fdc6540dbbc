{#
    dbt builds any part of a graph on request, and knows nothing of what the rest was built from. So each working table
    and ledger logs a stamp, and a run is published only if they all have today's.
#}
{% macro build_stamp(is_verdict) -%}
    (
        select concat_ws(
            ' ', this_load.load_id, invocation.engine_digest,
            {{ indexsmith.as_text(indexsmith.own_models() | join(' ')) }}, {{ indexsmith.text_var('keep_history') }}
            {#- A verdict also depends on what has been published, and on what the operator asks for. #}
            {%- if is_verdict -%}
                , {{ indexsmith.last_run_id() }}, {{ indexsmith.text_var('restate') }},
                {{ indexsmith.text_var('strict') }}
            {%- endif %}
        )
        from definition.load as this_load, {{ indexsmith.work_schema() }}.invocation as invocation
    )
{%- endmacro %}


{% macro log_build() -%}
    insert into {{ indexsmith.work_schema() }}.built
    select
        {{ indexsmith.as_text(model.name) }},
        {{ indexsmith.build_stamp(model.config.meta.get('is_verdict')) }},
        coalesce(max(build_no), 0) + 1
    from {{ indexsmith.work_schema() }}.built;
{%- endmacro %}


{% macro log_seed() -%}
    delete from index_work.seeded where name = {{ indexsmith.as_text(model.name) }};
    insert into index_work.seeded values ({{ indexsmith.as_text(model.name) }}, '{{ model.checksum.checksum }}');
{%- endmacro %}


{# Refuses to go on unless all that this model is made from has today's stamp, and was built after its own sources. #}
{% macro require_fresh_sources() %}
    {% set builds, stale = {}, [] %}
    {% for name, stamp, build_no in run_query(
        'select name, arg_max(stamp, build_no), max(build_no) from ' ~ indexsmith.work_schema() ~ '.built group by name
        union all select name, checksum, 0 from index_work.seeded'
    ) %}
        {% do builds.update({name: {'stamp': stamp, 'no': build_no}}) %}
    {% endfor %}
    {% set work_stamp, verdict_stamp = run_query(
        'select ' ~ indexsmith.build_stamp(false) ~ ', ' ~ indexsmith.build_stamp(true)
    )[0] %}
    {% set needed = model.depends_on.nodes | list %}
    {% for id in needed if id in graph.nodes %}
        {% set node = graph.nodes[id] %}
        {% set build = builds.get(node.name, {}) %}
        {% set is_verdict = node.config.meta.get('is_verdict') %}
        {% if node.resource_type == 'seed' and node.package_name == 'indexsmith' %}
            {% do stale.append(node.name) if build.stamp != node.checksum.checksum %}
        {% elif node.config.materialized in ('work_table', 'work_view', 'ledger') %}
            {% do stale.append(node.name) if build.stamp != (verdict_stamp if is_verdict else work_stamp) %}
            {% for source in node.depends_on.nodes if source in graph.nodes and build %}
                {% do stale.append(node.name) if builds.get(graph.nodes[source].name, {}).get('no', 0) > build.no %}
            {% endfor %}
        {% endif %}
        {% for source in node.depends_on.nodes %}
            {% do needed.append(source) if source not in needed %}
        {% endfor %}
    {% endfor %}
    {% if stale %}
        {{ exceptions.raise_compiler_error(
            'Nothing was published: ' ~ stale | unique | list | length ~ ' of the tables it would be made from do not '
            ~ 'come from this load and this code, such as ' ~ stale[-1] ~ '. Run `dbt build` without a selection.'
        ) }}
    {% endif %}
{% endmacro %}
