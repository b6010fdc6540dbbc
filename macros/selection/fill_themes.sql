{# A theme's seats are kept sorted by class and rank, so the last is the first to go. #}
{% macro seat(entry, merit, displaced='null') -%}
    struct_update({{ entry }}, merit := {{ merit }}, displaced := cast({{ displaced }} as varchar))
{%- endmacro %}


{% macro core_count(seats) -%}
    len(list_filter({{ seats }}, lambda other: other.class_no = 1))
{%- endmacro %}


{# Buffer rule 2: a newcomer of the core class. #}
{% macro admit_core(seats, entry, rulebook) -%}
    case
        when {{ core_count(seats) }} < {{ rulebook }}.theme_max
            then if(
                len({{ seats }}) >= {{ rulebook }}.theme_target and {{ seats }}[-1].class_no > 1,
                {{ seats }}[:-2]
                || [{{ seat(entry, "'joins the core class, in place of '", seats ~ '[-1].security_id') }}],
                {{ seats }} || [{{ seat(entry, "'joins the core class'") }}]
            )
        when {{ entry }}.rank <= {{ rulebook }}.theme_entry_rank and {{ entry }} < {{ seats }}[{{ core_count(seats) }}]
            then list_filter({{ seats }}, lambda other, seat_no: seat_no != {{ core_count(seats) }}) || [{{ seat(
                entry, "'enters the full core class, in place of '", seats ~ '[' ~ core_count(seats) ~ '].security_id'
            ) }}]
        else {{ seats }}
    end
{%- endmacro %}


{# Buffer rule 3: a well-ranked newcomer of another class, into a full theme that is short of the core class. #}
{% macro admit_other(seats, entry, rulebook) -%}
    if(
        {{ core_count(seats) }} < {{ rulebook }}.theme_target
        and len({{ seats }}) >= {{ rulebook }}.theme_target
        and {{ entry }}.rank <= {{ rulebook }}.theme_entry_rank
        and {{ entry }} < {{ seats }}[-1],
        {{ seats }}[:-2] || [{{ seat(entry, "'enters the full theme, in place of '", seats ~ '[-1].security_id') }}],
        {{ seats }}
    )
{%- endmacro %}


{# Themes, classes and buffers: from `before` to `after_themes`. #}
{% macro fill_themes(before, rulebooks, themes, rules, field_values, test_results) %}
    contenders as (
        select event_id, rulebook_id, selection_date, security_id, is_member
        from {{ before }}
        where competes and reason is null and rulebook_id in (select rulebook_id from {{ themes }})
    ),

    theme_ranks as (
        select event_id, security_id, first(theme order by rank, theme) as theme, min(rank) as rank
        from (
            select
                contenders.event_id,
                contenders.security_id,
                themes.theme,
                coalesce(ranks.number, row_number() over (
                    partition by contenders.event_id, themes.theme
                    order by scores.number desc nulls last, contenders.security_id
                )) as rank
            from contenders
            inner join {{ themes }} as themes on contenders.rulebook_id = themes.rulebook_id
            {% for figure in ['score', 'rank'] %}
                {{ join_reading(
                    field_values, figure ~ 's', 'field_id', 'themes.' ~ figure ~ '_field_id',
                    'contenders.selection_date', 'contenders.security_id'
                ) }}
            {% endfor %}
            where coalesce(scores.number, ranks.number) is not null
        )
        group by event_id, security_id
    ),

    theme_classes as (
        select
            contenders.event_id,
            contenders.security_id,
            min(classes.rule_no) as class_no,
            arg_min(classes.name, classes.rule_no) as class
        from contenders
        inner join {{ rules }} as classes on contenders.rulebook_id = classes.rulebook_id and classes.role = 'class'
        {{ join_reading(
            test_results, 'subset', 'test_id', 'classes.test_id', 'contenders.selection_date', 'contenders.security_id'
        ) }}
        where subset.passes
        group by all
    ),

    entries as (
        select
            contenders.*,
            theme_ranks.theme,
            theme_classes.class,
            {
                'class_no': theme_classes.class_no,
                'rank': theme_ranks.rank,
                'security_id': contenders.security_id,
                'merit': 'stays as a member',
                'displaced': cast(null as varchar)
            } as entry
        from contenders
        left join theme_ranks using (event_id, security_id)
        left join theme_classes using (event_id, security_id)
    ),

    line_ups as (
        select
            event_id,
            rulebook_id,
            theme,
            coalesce(list(entry order by entry) filter (where is_member), []) as members,
            coalesce(
                list(entry order by entry.class_no > 1, entry.rank, entry) filter (where not is_member), []
            ) as newcomers
        from entries
        where theme is not null and class is not null
        group by event_id, rulebook_id, theme
    ),

    buffered as (
        select
            line_ups.event_id,
            line_ups.newcomers,
            rulebooks.theme_target,
            list_reduce(
                line_ups.newcomers,
                lambda seats, newcomer: list_sort(if(
                    newcomer.class_no = 1,
                    {{ admit_core('seats', 'newcomer', 'rulebooks') }},
                    {{ admit_other('seats', 'newcomer', 'rulebooks') }}
                )),
                line_ups.members
            ) as seats
        from line_ups
        inner join {{ rulebooks }} as rulebooks on line_ups.rulebook_id = rulebooks.rulebook_id
    ),

    -- Buffer rule 4. A theme below its target has displaced nobody, so every newcomer of the other classes is free.
    seated as (
        select
            event_id,
            unnest(seats || list_transform(
                list_sort(list_filter(newcomers, lambda newcomer: newcomer.class_no > 1))[
                    :greatest(theme_target - len(seats), 0)
                ],
                lambda newcomer: {{ seat('newcomer', "'fills the theme'") }}
            )) as seat
        from buffered
    ),

    theme_outcomes as (
        select
            entries.event_id,
            entries.security_id,
            entries.theme,
            cast(entries.entry.rank as integer) as rank,
            seated.seat is not null as is_seated,
            case
                when entries.theme is null then 'no score in any theme'
                when entries.class is null then 'in none of the classes'
                else entries.class || ' ranked ' || printf('%.10g', entries.entry.rank) || ' in ' || entries.theme
                || ': ' || coalesce(
                    seated.seat.merit || coalesce(seated.seat.displaced, ''),
                    'displaced by ' || displacers.seat.security_id,
                    if(entries.is_member, 'displaced', 'no place under the buffer rules')
                )
            end as reason
        from entries
        left join seated on entries.event_id = seated.event_id and entries.security_id = seated.seat.security_id
        left join seated as displacers
            on entries.event_id = displacers.event_id and entries.security_id = displacers.seat.displaced
    ),

    after_themes as (
        select
            earlier.* replace (
                if(not outcomes.is_seated, outcomes.reason, earlier.reason) as reason,
                if(not outcomes.is_seated, 'themes', earlier.stage) as stage,
                coalesce(outcomes.reason, earlier.merit) as merit,
                if(outcomes.event_id is null, earlier.rank, outcomes.rank) as rank
            ),
            outcomes.theme
        from {{ before }} as earlier
        left join theme_outcomes as outcomes
            on earlier.event_id = outcomes.event_id and earlier.security_id = outcomes.security_id
    )
{% endmacro %}
