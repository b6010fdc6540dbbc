{#
    Half up on the decimal value. A double within 2^-50 of a tie is that tie: 1000.005 gives 1000.01. Null places:
    unrounded.
#}
{% macro round_half_up(value, places) -%}
    {{ round_at_scale(value, 'pow(10, ' ~ places ~ ')') }}
{%- endmacro %}


{# The same for many rows, with ten to the power of the places worked out beforehand: that is most of the cost. #}
{% macro round_at_scale(value, scale) -%}
    case
        when {{ scale }} is null then {{ value }}
        else floor(({{ value }}) * {{ scale }} + abs({{ value }}) * {{ scale }} * pow(2, -50) + 0.5) / {{ scale }}
    end
{%- endmacro %}


{# Adds in fixed point, so row and thread order cannot change the result. It is null unless every term is finite. #}
{% macro exact_sum(value, bits=70) -%}
    {{ fixed_point_sum(in_fixed_point(value, bits), bits) }}
{%- endmacro %}


{# The two halves of exact_sum. Scaling by a power of two loses nothing, so a factor of many terms can take it once. #}
{% macro in_fixed_point(value, bits=70) -%}
    ({{ value }}) * pow(2, {{ bits }})
{%- endmacro %}


{% macro fixed_point_sum(scaled, bits=70) -%}
    case
        when count(try_cast({{ scaled }} as hugeint)) = count(*)
            then cast(sum(try_cast({{ scaled }} as hugeint)) as double) / pow(2, {{ bits }})
    end
{%- endmacro %}


{# As exact_sum, for sizes of any scale. Those that fixed point cannot hold are added in their own order. #}
{% macro total_size(size) -%}
    {%- set is_odd = '(' ~ size ~ ') not between 1e-4 and 1e15' -%}
    ({{ exact_sum('if(' ~ is_odd ~ ', 0, ' ~ size ~ ')', bits=60) }}
    + coalesce(list_sum(list_sort(list(cast({{ size }} as double)) filter (where {{ is_odd }}))), 0))
{%- endmacro %}


{# The product of a group's values in a fixed order: 1 of none, and null if one is. #}
{% macro product_of(value, order_by, where='true') -%}
    if(
        count(*) filter (where {{ where }} and ({{ value }}) is null) = 0,
        coalesce(list_product(list({{ value }} order by {{ order_by }}) filter (where {{ where }})), 1),
        null
    )
{%- endmacro %}


{# Through text, because a direct cast would show the double's binary error in the last places. #}
{% macro as_decimal(value) -%}
    cast(cast({{ value }} as varchar) as decimal(28, 12))
{%- endmacro %}


{#
    `rows` with the totals of their group: `sums` maps each new column to what it adds, in the order of `order_by`.
    A window would build the group's list again for every row, and a join would keep filters from reaching the rows.
#}
{% macro with_totals(rows, group_by, order_by, sums) -%}
    select {{ group_by | join(', ') }}, {{ sums | join(', ') }}, unnest(entry)
    from (
        select
            {{ group_by | join(', ') }},
            {% for name, part in sums.items() %}
                list_aggregate(list({{ part }} order by {{ order_by }}), 'sum') as {{ name }},
            {% endfor %}
            unnest(list(struct_pack(*columns(* exclude ({{ group_by | join(', ') }}))))) as entry
        from {{ rows }}
        group by {{ group_by | join(', ') }}
    )
{%- endmacro %}
