{# harness/indexsmith/definitions/stacking.py holds the same number. #}
{% macro most_layers() %}
    {{ return(5) }}
{% endmacro %}


{# How deep the definitions go. #}
{% macro layer_count() %}
    {% set query = 'select coalesce(max(depth), 1) from ' ~ source('definition', 'overlays') %}
    {{ return(run_query(query)[0][0] | int if execute else 1) }}
{% endmacro %}


{# A day's row from format 1 has only the figures of a volatility target. #}
{% macro cash_return(day) -%}
    case
        when {{ day }}.cash_weight = 0 then 0
        else coalesce({{ day }}.cash_weight, 1 - {{ day }}.applied_exposure) * {{ day }}.cash_rate / 100
    end
{%- endmacro %}


{#
    The level under any overlay. `base` is the level that it goes on from: the day before's, or under a hedge that of
    the month's end. The day's previous_basket_level is of that same day.
#}
{% macro overlay_level(day, base, basket_level, hedge_return) -%}
    {{ base }} * (
        (1 + (
            {{ day }}.applied_exposure * ({{ basket_level }} / {{ day }}.previous_basket_level - 1)
            + ({{ cash_return(day) }} - {{ day }}.fee) * {{ day }}.year_fraction
        )) * coalesce({{ day }}.decay, 1) + {{ hedge_return }}
    ) - coalesce({{ day }}.points, 0)
{%- endmacro %}


{# What one currency's forward has gained since it was sold, as a share of the level then. #}
{% macro hedge_gain(hedge, spot) -%}
    {{ hedge }}.hedged_weight * {{ hedge }}.first_spot
    * (1 / {{ hedge }}.first_forward - 1 / ({{ spot }} + {{ hedge }}.premium * {{ hedge }}.month_left))
{%- endmacro %}


{# Rows with series_no, index_id, date and unrounded_level, each with its level as published and whether it is. #}
{% macro with_published_levels(rows) %}
    {% set series, indices = source('definition', 'series'), source('definition', 'indices') %}
    select
        days.*,
        {{ round_at_scale('coalesce(overrides.value, days.unrounded_level)', 'indices.level_scale') }} as level,
        days.date between indices.start_date and windows.last_date
        and (skipped.date is null or overrides.date is not null) as is_due
    from {{ rows }} as days
    inner join (select *, pow(10, level_places) as level_scale from {{ indices }}) as indices
        on days.index_id = indices.index_id
    inner join {{ ref('windows') }} as windows on days.index_id = windows.index_id
    left join {{ ref('skipped_days') }} as skipped on days.index_id = skipped.index_id and days.date = skipped.date
    left join (
        select series.series_no, overrides.date, overrides.value
        from {{ source('input', 'overrides') }} as overrides
        inner join {{ series }} as series on overrides.index_id = series.index_id and series.is_lead
        where overrides.security_id is null
    ) as overrides on days.series_no = overrides.series_no and days.date = overrides.date
{% endmacro %}
