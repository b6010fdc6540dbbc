{#
    A ledger never loses a published row. Each row carries the run that published it and the run that superseded it, and
    a run counts only once it is in `runs`, which is written last. So a run that dies midway has published nothing.
#}
{% macro last_run_id() -%}
    (select coalesce(max(run_id), 0) from index_ledger.runs)
{%- endmacro %}


{% macro is_in_force(ledger, run_id=none) -%}
    {%- set run_id = run_id or last_run_id() -%}
    {{ ledger }}.published_in <= {{ run_id }} and coalesce({{ ledger }}.superseded_in, 2147483647) > {{ run_id }}
{%- endmacro %}


{# A ledger's rows in force before this run. dbt's graph has no cycles, so the read goes through a source. #}
{% macro published(ledger) -%}
    (select * from {{ ledger }} as ledger where {{ is_in_force('ledger') }})
{%- endmacro %}


{% macro latest_publications(publications) -%}
    select *
    from {{ published(publications) }}
    where is_published
    qualify row_number() over (partition by index_id order by published_in desc) = 1
{%- endmacro %}
