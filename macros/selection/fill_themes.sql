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


{# Buffer rule 3: a newcomer of another class, into a theme below its target. #}
{% macro fill_vacancy(seats, entry, rulebook) -%}
    {{ seats }} || if(len({{ seats }}) < {{ rulebook }}.theme_target, [{{ seat(entry, "'fills the theme'") }}], [])
{%- endmacro %}


{# Buffer rule 4: a well-ranked newcomer of another class, into a full theme that is short of the core class. #}
{% macro admit_other(seats, entry, rulebook) -%}
    if(
        {{ core_count(seats) }} < {{ rulebook }}.theme_target
        and {{ entry }}.rank <= {{ rulebook }}.theme_entry_rank
        and {{ entry }} < {{ seats }}[-1]
        and not list_contains(list_transform({{ seats }}, lambda other: other.security_id), {{ entry }}.security_id),
        {{ seats }}[:-2] || [{{ seat(entry, "'enters the full theme, in place of '", seats ~ '[-1].security_id') }}],
        {{ seats }}
    )
{%- endmacro %}


{#
    Fills every theme from `entries`, in rounds. `refused` lists a name once for each theme in which it found no place,
    and so enters it in one more. Gives the seats of the last round.
#}
{% macro seat_entries(entries, rulebooks) %}
    with recursive rounds as (
        select distinct
            event_id,
            cast([] as varchar[]) as refused,
            true as is_open,
            cast(null as struct(
                theme varchar,
                seat struct(
                    class_no integer, rank double, ticker varchar, security_id varchar, merit varchar, displaced varchar
                )
            )[]) as seats
        from {{ entries }}

        union all

        (
            with entered as (
                select
                    entries.*,
                    1 + len(list_filter(rounds.refused, lambda id: id = entries.security_id)) as choices
                from rounds
                inner join {{ entries }} as entries on rounds.event_id = entries.event_id
                where rounds.is_open and entries.choice_no <= choices
            ),

            line_ups as (
                select
                    event_id,
                    rulebook_id,
                    theme,
                    {% for name, test, order in [
                        ('members', 'stays', 'entry'),
                        ('core', 'not stays and entry.class_no = 1', 'entry'),
                        ('by_class', 'not stays and entry.class_no > 1', 'entry'),
                        ('by_rank', 'not stays and entry.class_no > 1', 'entry.rank, entry')
                    ] %}
                        coalesce(list(entry order by {{ order }}) filter (where {{ test }}), []) as {{ name }},
                    {% endfor %}
                from entered
                group by event_id, rulebook_id, theme
            ),

            seated as (
                select line_ups.event_id, line_ups.theme, unnest(list_reduce(
                    line_ups.by_rank,
                    lambda seats, newcomer: list_sort({{ admit_other('seats', 'newcomer', 'rulebooks') }}),
                    list_reduce(
                        line_ups.by_class,
                        lambda seats, newcomer: list_sort({{ fill_vacancy('seats', 'newcomer', 'rulebooks') }}),
                        list_reduce(
                            line_ups.core,
                            lambda seats, newcomer: list_sort({{ admit_core('seats', 'newcomer', 'rulebooks') }}),
                            line_ups.members
                        )
                    )
                )) as seat
                from line_ups
                inner join {{ rulebooks }} as rulebooks on line_ups.rulebook_id = rulebooks.rulebook_id
            ),

            unseated as (
                select entered.event_id, list(entered.security_id) as security_ids
                from entered
                anti join seated on entered.event_id = seated.event_id and entered.security_id = seated.seat.security_id
                where entered.choice_no = entered.choices and entered.choice_no < entered.choice_count
                group by all
            )

            select
                rounds.event_id,
                rounds.refused || coalesce(unseated.security_ids, []),
                unseated.event_id is not null,
                all_seats.seats
            from rounds
            inner join (
                select event_id, list({ 'theme': theme, 'seat': seat }) as seats from seated
                group by all
            ) as all_seats on rounds.event_id = all_seats.event_id
            left join unseated on rounds.event_id = unseated.event_id
        )
    )

    select event_id, unnest(seats, max_depth := 2) from rounds
    where not is_open
{% endmacro %}


{# Themes, classes and buffers: from `before` to `after_themes`. #}
{% macro fill_themes(before, due, rulebooks, themes, rules, identities, field_values, test_results) %}
    contenders as (
        select
            event_id, rulebook_id, selection_date, pool.security_id, is_member,
            {{ ticker('pool.security_id') }} as ticker
        from {{ before }} as pool
        {{ join_ticker(identities, 'pool.security_id', 'pool.selection_date') }}
        where competes and reason is null and rulebook_id in (select rulebook_id from {{ themes }})
    ),

    theme_ranks as (
        select
            contenders.event_id,
            contenders.security_id,
            themes.theme,
            coalesce(ranks.number, row_number() over (
                partition by contenders.event_id, themes.theme
                order by scores.number desc nulls last, contenders.ticker, contenders.security_id
            )) as rank,
            contenders.is_member and list_contains(
                due.member_themes, { 'security_id': contenders.security_id, 'theme': themes.theme }
            ) as is_own_theme
        from contenders
        inner join {{ due }} as due on contenders.event_id = due.event_id
        inner join {{ themes }} as themes on contenders.rulebook_id = themes.rulebook_id
        {% for figure in ['score', 'rank'] %}
            {{ join_reading(
                field_values, figure ~ 's', 'field_id', 'themes.' ~ figure ~ '_field_id',
                'contenders.selection_date', 'contenders.security_id'
            ) }}
        {% endfor %}
        where coalesce(scores.number, ranks.number) is not null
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

    entries as materialized (
        select
            contenders.*,
            theme_ranks.theme,
            theme_classes.class,
            row_number() over (
                partition by contenders.event_id, contenders.security_id
                order by theme_ranks.is_own_theme desc, theme_ranks.rank, theme_ranks.theme
            ) as choice_no,
            count(*) over (partition by contenders.event_id, contenders.security_id) as choice_count,
            contenders.is_member and choice_no = 1 as stays,
            {
                'class_no': theme_classes.class_no,
                'rank': theme_ranks.rank,
                'ticker': contenders.ticker,
                'security_id': contenders.security_id,
                'merit': 'stays as a member',
                'displaced': cast(null as varchar)
            } as entry
        from contenders
        left join theme_ranks using (event_id, security_id)
        left join theme_classes using (event_id, security_id)
    ),

    classed_entries as materialized (select * from entries where theme is not null and class is not null),

    final_seats as materialized ({{ seat_entries('classed_entries', rulebooks) }}),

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
        left join final_seats as seated
            on
                entries.event_id = seated.event_id and entries.theme = seated.theme
                and entries.security_id = seated.seat.security_id
        left join final_seats as displacers
            on
                entries.event_id = displacers.event_id and entries.theme = displacers.theme
                and entries.security_id = displacers.seat.displaced
        qualify row_number() over (
            partition by entries.event_id, entries.security_id order by is_seated desc, entries.choice_no
        ) = 1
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
