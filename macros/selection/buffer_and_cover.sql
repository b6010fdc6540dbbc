{# The share of its group's total that the names before this one cover, in the order given. #}
{% macro covered_before(order) -%}
    {%- set names = 'partition by event_id, cover_group' -%}
    (sum(cover_units) over ({{ names }} order by {{ order }} rows unbounded preceding) - cover_units)
    / sum(cover_units) over ({{ names }}) + 1e-12
{%- endmacro %}


{# Gives each name of `by_rank_<n>` its tier under a buffer, and says whether a cover keeps it. Ends in `ranked_<n>`. #}
{% macro buffer_and_cover(n, field_values) %}
    -- Sizes are in fixed point, so that a running total is the same however it is added up.
    sized_{{ n }} as (
        select
            ranked.*,
            if(ranked.cover_group_id is null, '', grouped.text) as cover_group,
            if(sizes.number >= 0 and cover_group is not null and ranked.rank is not null, sizes.number, null) as size,
            try_cast(size / max(size) over (partition by ranked.event_id, cover_group) * pow(2, 90) as hugeint)
                as cover_units
        from by_rank_{{ n }} as ranked
        {% for name, field_id in [('sizes', 'cover_field_id'), ('grouped', 'cover_group_id')] %}
            {{ join_reading(
                field_values, name, 'field_id', 'ranked.' ~ field_id, 'ranked.selection_date', 'ranked.security_id'
            ) }}
        {% endfor %}
        where ranked.cover_share is not null
    ),

    -- A buffer puts the names in three tiers, which are taken in turn.
    tiered_{{ n }} as (
        select *, case when is_entering then 1 when is_member and is_staying then 2 else 3 end as tier
        from (
            select
                *,
                {% for name, end in [('is_entering', 'buffer_enter'), ('is_staying', 'buffer_stay')] %}
                    rank <= if(keep_count is null, {{ round_half_up(end ~ ' * competitors', 0) }}, {{ end }})
                        as {{ name }},
                {% endfor %}
            from by_rank_{{ n }}
            where cover_share is null
            union all by name
            select
                *,
                {{ covered_before('rank') }} as covered,
                covered < buffer_enter as is_entering,
                covered < buffer_stay as is_staying
            from sized_{{ n }}
        )
    ),

    ranked_{{ n }} as materialized (
        select *, true as is_covered from tiered_{{ n }} where cover_share is null
        union all
        select *, coalesce({{ covered_before('tier, rank') }} < cover_share, false) from tiered_{{ n }}
        where cover_share is not null
    )
{% endmacro %}
