{#
    CTEs that make the selections in `due` (a row of due_events and incumbents) and end in `selected`.
    A candidate is in the running while its `reason` is null. Only the stages that some definition uses are written out.
#}
{% macro select_members(
    due, kept, identities, listed_identities, committee_lists, securities, screen_failures, field_values, test_results
) %}
    {% set steps, themes = source('definition', 'steps'), source('definition', 'themes') %}
    {% set step_limits, rules = source('definition', 'step_limits'), source('definition', 'rules') %}
    {% set rulebooks = source('definition', 'rulebooks') %}
    {% set step_count, theme_count = run_query(
        'select (select coalesce(max(step_no), 0) from ' ~ steps ~ '), (select count(*) from ' ~ themes ~ ')'
    )[0] if execute else (1, 1) %}

    {{ find_candidates(due, rulebooks, listed_identities, committee_lists, securities) }},

    {{ screen(due, 'candidates', rulebooks, screen_failures, field_values) }},

    {% set stages = stage_count() %}
    {% if stages %}
        pools as materialized (
            select distinct rulebook_id, selection_date as date, security_id from after_step_0
            where competes and reason is null
        ),

        {{ compare_candidates('pools', field_values, stages) }},

        pool_subjects as (
            select test_id, date, security_id from pools inner join {{ comparing_tests() }} using (rulebook_id)
        ),

        pool_results as materialized (
            select * from {{ test_results }} semi join pools using (date)
            union all
            {{ apply_tests('pool_subjects', 'pool_values') }}
        ),
        {% set field_values, test_results = 'pool_values', 'pool_results' %}
    {% endif %}

    {% for step_no in range(1, step_count | int + 1) %}
        {{ rank_step(
            step_no, steps, step_limits, source('definition', 'fields'), identities, field_values, test_results
        ) }},
    {% endfor %}

    {% set ranked = 'after_step_' ~ step_count | int %}
    {% if theme_count %}
        {{ fill_themes(ranked, due, rulebooks, themes, rules, identities, field_values, test_results) }},
    {% endif %}

    selected as (
        select
            event_id,
            security_id,
            listed_weight,
            is_member,
            is_significant_ipo,
            reason is null as is_selected,
            coalesce(stage, 'selected') as stage,
            coalesce(reason, merit, 'passes all screens') as reason,
            rank,
            place,
            is_relaxed,
            {{ 'theme' if theme_count else 'cast(null as varchar)' }} as theme
        from {{ 'after_themes' if theme_count else ranked }}
        anti join {{ kept }} using (event_id)
        union all
        select
            event_id, security_id, uncapped_weight, is_member, is_significant_ipo, is_selected, stage, reason, rank,
            place, false, theme
        from {{ kept }}
        semi join {{ due }} using (event_id)
    )
{% endmacro %}
