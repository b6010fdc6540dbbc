{#
    How many of a series' returns make a year, as an aggregate of the calendar `days` that each return spans.
    A daily series of a five-day week has 252, whatever its holidays and halts. Any other has as many as it shows:
    one with fewer than half of its returns over a single day, and one with more returns than such a week can give.
    results/report/assets/relative.js holds the same rule.
#}
{% macro returns_per_year(days) -%}
    {%- set count, span = 'count(' ~ days ~ ')', 'sum(' ~ days ~ ')' -%}
    case
        when
            ({{ span }} >= 14 and 2 * count(*) filter (where {{ days }} = 1) < {{ count }})
            or {{ count }} > greatest(0.8 * {{ span }}, 5 * ({{ span }} // 7) + least({{ span }} % 7, 5))
            then least(365, cast(365.25 as double) * {{ count }} / {{ span }})
        else 252
    end
{%- endmacro %}
