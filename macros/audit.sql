{#
    The indices that the dbt tests audit, from `from_date` on. `is_defined` marks those whose published definition is
    the loaded one, so that the tables of the schema `definition` hold its limits, for the days from
    `defined_from`: a kept history may have had other rules.
#}
{% macro audited_indices() %}
    select
        status.index_id,
        status.status,
        status.start_date,
        status.last_date,
        coalesce(status.anchor_date + 1, {{ beginning_of_time() }}) as defined_from,
        -- An unrounded level is published with twelve places.
        pow(10, -coalesce(status.level_places, 12)) as last_digit,
        coalesce(status.definition = loaded.definition, false) as is_defined
    from {{ ref('index_status') }} as status
    left join {{ source('definition', 'indices') }} as loaded on status.index_id = loaded.index_id
    {% if is_daily_audit() %}
        where loaded.index_id is not null
    {% endif %}
{% endmacro %}


{% macro is_daily_audit() %}
    {{ return(flags['WHICH'] == 'build' and var('audit', 'run') != 'all') }}
{% endmacro %}


{#
    The first day to audit. Alone, `dbt test` takes all history. A build takes the days that its run calculated, and of
    those the latest that make up 5,000 levels. It is a constant, so that DuckDB reads no older rows.
#}
{% macro audit_from() -%}
    {%- set reads = ref('index_runs'), source('definition', 'series') -%}
    {%- if is_planning() -%}
        getvariable('audit_from')
    {%- elif execute and is_daily_audit() -%}
        date '{{ run_query('select ' ~ first_audited_day())[0][0] }}'
    {%- else -%}
        {{ beginning_of_time() }}
    {%- endif -%}
{%- endmacro %}


{% macro first_audited_day() -%}
    (
        select greatest(
            {{ indexsmith.beginning_of_time() }},
            min(coalesce(resumed_from, {{ indexsmith.beginning_of_time() }})),
            max(last_date) - cast(5000 * 7 // 5 // (select greatest(count(*), 1) from definition.series) as integer)
        )
        from index_runs
        where run_id = {{ indexsmith.last_run_id() }}
    )
{%- endmacro %}


{# The rulebook under which each audited selection was made. A start with given weights has no limits. #}
{% macro audited_selections(from_date) %}
    select selections.*, versions.rulebook_id
    from {{ ref('index_selections') }} as selections
    inner join ({{ audited_indices() }}) as audited on selections.index_id = audited.index_id and audited.is_defined
    inner join {{ source('definition', 'indices') }} as indices on selections.index_id = indices.index_id
    inner join {{ source('definition', 'versions') }} as versions
        on
            selections.index_id = versions.index_id
            and selections.selection_date between versions.valid_from and versions.valid_to
    where
        selections.is_selected and selections.selection_date >= {{ from_date }}
        and selections.selection_date >= audited.defined_from
        and (selections.kind != 'start' or indices.start_rulebook_id is null)
{% endmacro %}


{#
    A breach that was caught in time is not in the outputs, since it stopped its index. It fails the test all the same.
#}
{% macro stopped_by(rules) %}
    select findings.index_id, findings.date, findings.message
    from {{ ref('index_findings') }} as findings
    inner join {{ source('definition', 'indices') }} as indices on findings.index_id = indices.index_id
    where
        findings.severity = 'error' and findings.accepted_at is null and findings.rule in ('{{ rules | join("', '") }}')
{% endmacro %}


{# Rows under the ids that never change, so that those of different days can be compared. #}
{% macro audited_by_lasting_id(rows) %}
    select given.* replace (coalesce(ids.security_id, given.security_id) as security_id)
    from {{ rows }} as given
    {{ join_identity(published(ref('ledger_identities')), 'ids', 'given.security_id', 'given.date') }}
{% endmacro %}
