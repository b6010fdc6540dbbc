{#
    The side of a join that is to be hashed. The planner takes an unnested list for a single row. Left to its estimates
    it hashes the larger side wherever that has been unnested, and in a recursion scans a table again each round.
#}
{% macro looked_up(rows, columns=['*']) -%}
    select unnest(entry)
    from (select unnest(list(entry)) as entry from (select {{ columns | join(', ') }} from {{ rows }}) as entry)
{%- endmacro %}
