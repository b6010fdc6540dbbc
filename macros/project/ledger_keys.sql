{# The columns that tell a ledger's rows apart. `node` is the ledger's node in dbt's graph. #}
{% macro ledger_key(node) %}
    {{ return(node.config.meta.get('key') or node.columns.keys() | list) }}
{% endmacro %}


{# A plain equality, where a column cannot be null, lets DuckDB pass over the old rows of a large ledger. #}
{% macro same_columns(node, names, one, other) -%}
    {% for name in names %}
        {{ one }}.{{ name }} {{ '=' if node.columns[name].constraints else 'is not distinct from' }}
        {{ other }}.{{ name }} {{- ' and' if not loop.last }}
    {%- endfor %}
{%- endmacro %}


{# Those of `rows` whose key is given twice. With meta.has_spans, it is given twice only if two spans share a day. #}
{% macro rows_sharing_a_key(node, rows) %}
    {% set key = indexsmith.ledger_key(node) %}
    select given.* from {{ rows }} as given
    semi join (
        select {{ key | join(', ') }} from {{ rows }}
        {% if node.config.meta.get('has_spans') %}
            qualify valid_from <= lag(valid_to) over (partition by {{ key | join(', ') }} order by valid_from)
        {% else %}
            group by all having count(*) > 1
        {% endif %}
    ) as repeated on {{ indexsmith.same_columns(node, key, 'given', 'repeated') }}
{% endmacro %}


{#
    Fails the build, and so publishes nothing, if a row of this run has the key of another row in force. Without a
    `run_id`, all rows are this run's.
#}
{% macro refuse_repeated_keys(node, ledger, run_id=none) %}
    {% set key = indexsmith.ledger_key(node) %}
    with touched as {{ 'materialized' if run_id else 'not materialized' }} (
        select * from {{ ledger }} as ledger
        {% if run_id %}
            semi join (select * from {{ ledger }} where published_in = {{ run_id }}) as added
                on {{ indexsmith.same_columns(node, key, 'ledger', 'added') }}
            where ledger.superseded_in is null
        {% endif %}
    )

    select error('the ledger {{ node.alias }} would have two rows for ' || concat_ws(' ', {{ key | join(', ') }}))
    from ({{ indexsmith.rows_sharing_a_key(node, 'touched') }});
{% endmacro %}
