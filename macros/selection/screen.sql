{# Screens each candidate by its standing. A reweighting keeps the members as they are. Ends in `after_step_0`. #}
{% macro screen(due, candidates, rulebooks, screen_failures, field_values) %}
    ipo_hurdles as (
        select
            members.event_id,
            list_sort(list(sizes.number), 'asc', 'nulls last')[
                cast(ceil(members.ipo_larger_than * count(*) - 1e-9) as integer)
            ] as size
        from (
            select due.event_id, due.previous_selection_date, rulebooks.*, unnest(due.members) as security_id
            from {{ due }} as due
            inner join {{ rulebooks }} as rulebooks on due.rulebook_id = rulebooks.rulebook_id
            where rulebooks.ipo_months is not null
        ) as members
        {{ join_reading(
            field_values, 'sizes', 'field_id', 'members.ipo_size_field_id', 'members.previous_selection_date',
            'members.security_id'
        ) }}
        group by members.event_id, members.ipo_larger_than
    ),

    significant_ipos as (
        select due.event_id, ages.security_id
        from ipo_hurdles
        inner join {{ due }} as due on ipo_hurdles.event_id = due.event_id
        inner join {{ rulebooks }} as rulebooks on due.rulebook_id = rulebooks.rulebook_id
        inner join {{ field_values }} as ages
            on rulebooks.ipo_age_field_id = ages.field_id and due.selection_date = ages.date
        {{ join_reading(
            field_values, 'sizes', 'field_id', 'rulebooks.ipo_size_field_id', 'due.selection_date', 'ages.security_id'
        ) }}
        where ages.number < rulebooks.ipo_months and sizes.number > ipo_hurdles.size
    ),

    screened as (
        select
            due.event_id,
            due.rulebook_id,
            due.selection_date,
            candidates.security_id,
            candidates.listed_weight,
            true as competes,
            list_contains(due.members, candidates.security_id) as is_member,
            significant_ipos.security_id is not null as is_significant_ipo,
            coalesce(
                candidates.exclusion, {{ screen_failure('failures', 'is_member', 'is_significant_ipo') }}
            ) as reason,
            case when candidates.exclusion is not null then 'universe' when reason is not null then 'screens' end
                as stage
        from {{ candidates }} as candidates
        inner join ({{ looked_up(due, ['event_id', 'rulebook_id', 'selection_date', 'kind', 'members']) }}) as due
            on candidates.event_id = due.event_id
        left join {{ screen_failures }} as failures
            on
                due.rulebook_id = failures.rulebook_id
                and due.selection_date = failures.date
                and candidates.security_id = failures.security_id
        left join significant_ipos
            on due.event_id = significant_ipos.event_id and candidates.security_id = significant_ipos.security_id
        where due.kind != 'reweighting'
    ),

    reweighted as (
        select
            members.*,
            candidates.listed_weight,
            if(rulebooks.scheme = 'fixed' and candidates.listed_weight is null, 'has no weight in the definition', null)
                as reason,
            if(reason is null, null, 'universe') as stage
        from (
            select event_id, rulebook_id, selection_date, unnest(members) as security_id
            from {{ due }}
            where kind = 'reweighting'
        ) as members
        inner join {{ rulebooks }} as rulebooks on members.rulebook_id = rulebooks.rulebook_id
        -- Only listed weights are read, so the other candidates need not be hashed.
        left join (select * from {{ candidates }} where listed_weight is not null) as candidates
            using (event_id, security_id)
    ),

    after_step_0 as (
        select
            *,
            if(competes, null, 'stays: a reweighting changes no members') as merit,
            cast(null as integer) as rank,
            cast(null as integer) as place,
            false as is_relaxed
        from (
            select * from screened
            union all by name
            select *, false as competes, true as is_member from reweighted
        )
    )
{% endmacro %}
