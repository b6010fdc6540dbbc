{#
    On a day of a phased rebalance, gives each member its weight on the way from `first_weight` to `last_weight`. These
    are set on the first day, and travel with the holding. A holding without them keeps its shares. For steps in shares
    they travel as multiples of the holding, and so follow its price and actions.
#}
{% macro phased_members(series, moved) %}
    with phasing as (
        select moved.*, series.kind != 'phasing' as is_first_day, series.value_before as whole
        from {{ moved }} as moved
        inner join {{ series }} as series on moved.series_no = series.series_no
        where moved.phase_share is not null
    ),

    paths as (
        select
            phasing.*,
            is_first_day or (last_weight is not null and is_suspended is not true) as is_on_path,
            if(steps_in_shares, value_before / whole, 1) as unit,
            if(is_first_day, if(is_suspended and not is_held, 0, value_before / whole), first_weight * unit)
                as from_weight,
            if(is_first_day, if(is_held, given * unit_value / targets.value, 0), last_weight * unit) as to_weight,
            if(is_on_path, from_weight * (1 - phase_share) + to_weight * phase_share, null) as weight
        from phasing
        inner join (
            select series_no, {{ exact_sum('if(given = 0, 0, given * unit_value)') }} as value from phasing
            group by series_no
        ) as targets using (series_no)
    )

    select * from {{ moved }} as moved where phase_share is null
    union all
    select * exclude (is_first_day, whole, is_on_path, unit, from_weight, to_weight, weight) replace (
        keeps and not is_on_path as keeps,
        if(is_on_path, weight is distinct from 0, is_held) as is_held,
        if(is_on_path, 0, kept) as kept,
        if(is_on_path and weight is distinct from 0, weight * whole / unit_value, 0) as given,
        if(is_on_path and phase_share < 1, from_weight / if(steps_in_shares, weight, 1), null) as first_weight,
        if(is_on_path and phase_share < 1, to_weight / if(steps_in_shares, weight, 1), null) as last_weight
    )
    from paths
{% endmacro %}


{# What a definition, as JSON, and its amendments up to a day say about phasing. #}
{% macro phasing_rules(definition, day) -%}
    list_filter(list_transform(
        list_prepend(cast({{ definition }} as json), list_filter(
            json_extract({{ definition }}, '$.amendments[*]'),
            lambda amendment: json_extract_string(amendment, '$.from') <= cast({{ day }} as varchar)
        )),
        lambda rules: concat(
            json_extract_string(rules, '$.schedule.rebalance.over_days'),
            nullif(json_extract_string(rules, '$.schedule.rebalance.steps_in'), 'weights')
        )
    ), lambda said: said != '')
{%- endmacro %}
