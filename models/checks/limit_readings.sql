{{ config(materialized='work_table') }}

-- Each cap and count limit beside its value, at the member or group that comes closest to it.
{% set set_key = 'index_id, basis, date, event_id' %}

with members as materialized (
    select
        *,
        count(*) over (partition by {{ set_key }}) as member_count
    from {{ ref('weight_sets') }}
),

coverage as (
    {{ cap_coverage('members', source('definition', 'caps'), ref('all_values'), ref('all_results'), set_key) }}
),

leavers as (select * replace (leaver_id as security_id) from members where leaver_id is not null),

leaver_coverage as (
    {{ cap_coverage('leavers', source('definition', 'caps'), ref('all_values'), ref('all_results'), set_key) }}
),

caps_in_force as (
    select
        coverage.when_above is null
        or (coverage.basis = 'target' and list_contains(cappings.result.fired, coverage.label)) as is_active,
        coverage.* replace (
            if(is_active, coalesce(coverage.others_max, coverage.above), coverage.above) as above,
            case
                when not is_active then coverage.when_above
                when coverage.relax_up_to is null then coverage.bound
                when coverage.basis = 'target' then coalesce(cappings.result.relaxed_to, coverage.bound)
                when coverage.member_count - coverage.covered >= coverage.relax_if_others_fewer_than then coverage.bound
                else coverage.relax_up_to
            end * if(coverage.limit_field_id is null, 1, coverage.own_figure) as bound
        ),
        -- A successor is free of a limit that its leaver broke.
        coverage.is_named and not (
            exists (
                select 1 from leaver_coverage as leaver
                where
                    leaver.index_id = coverage.index_id and leaver.date = coverage.date
                    and leaver.security_id = coverage.leaver_id and leaver.cap_no = coverage.cap_no
                    and leaver.cap_group = coverage.cap_group
            )
            and (
                coverage.leaver_weight is null or coverage.kind in ('total', 'min')
                or coverage.leaver_weight > coalesce(coverage.above, coverage.bound * coalesce(coverage.own_figure, 1))
                + 1e-9
            )
        ) as is_held_to_it
    from (
        select
            *,
            count(*) over (partition by {{ set_key }}, cap_no) as covered,
            row_number() over (partition by {{ set_key }}, cap_no order by weight desc, security_id) as place
        from coverage
        where not is_unknown or (is_named and basis = 'instruction')
    ) as coverage
    left join {{ ref('cappings') }} as cappings on coverage.event_id = cappings.event_id
    where
        coverage.covered >= coalesce(coverage.from_count_share, 0) * coverage.member_count - 1e-9
        and coalesce(coverage.place <= coverage.largest, true)
),

capped_groups as (
    select
        {{ set_key }},
        label,
        kind,
        bound,
        if(kind in ('max', 'min'), security_id, nullif(cap_group, '')) as subject,
        {{ exact_sum("if(kind = 'concentration' and weight <= above + 1e-12, 0, weight)") }} as value,
        bool_or(is_held_to_it and (kind != 'concentration' or weight > above + 1e-12))
        or basis in ('target', 'live') as is_binding
    from caps_in_force
    group by {{ set_key }}, cap_no, label, kind, bound, subject
),

counted_groups as (
    select
        members.index_id,
        members.basis,
        members.date,
        members.event_id,
        limits.label,
        'max' as kind,
        coalesce(limits.max_count, limits.max_share) as bound,
        grouped.text as subject,
        count(*) / if(limits.max_share is null, 1, members.member_count) as value,
        limits.max_share is null as is_count,
        -- A limit that the selection was told to drop is no limit, and a reweighting chooses nobody.
        bool_or(members.is_new and not coalesce(leaver_group.text = grouped.text or leaver_subset.passes, false))
        and not coalesce(bool_or(selections.is_relaxed or events.kind = 'reweighting'), false) as is_binding
    from members
    inner join {{ source('definition', 'step_limits') }} as limits on members.rulebook_id = limits.rulebook_id
    inner join {{ source('definition', 'steps') }} as steps
        on limits.rulebook_id = steps.rulebook_id and limits.step_no = steps.step_no
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on members.rulebook_id = rulebooks.rulebook_id
    left join {{ ref('selections') }} as selections
        on members.event_id = selections.event_id and members.security_id = selections.security_id
    left join {{ ref('rebalances') }} as events on members.event_id = events.event_id
    {{ join_reading(
        ref('all_values'), 'grouped', 'field_id', 'limits.field_id', 'members.selection_date', 'members.security_id'
    ) }}
    {{ join_reading(
        ref('all_results'), 'subset', 'test_id', 'limits.test_id', 'members.selection_date', 'members.security_id'
    ) }}
    {{ join_reading(
        ref('all_values'), 'leaver_group', 'field_id', 'limits.field_id', 'members.selection_date',
        'members.leaver_id'
    ) }}
    {{ join_reading(
        ref('all_results'), 'leaver_subset', 'test_id', 'limits.test_id', 'members.selection_date', 'members.leaver_id'
    ) }}
    -- A later stage changes the count, so a share holds only if nothing follows.
    where grouped.text is not null or (subset.passes and steps.is_last and rulebooks.theme_target is null)
    group by
        members.index_id,
        members.basis,
        members.date,
        members.event_id,
        limits.label,
        limits.max_count,
        limits.max_share,
        grouped.text,
        members.member_count
),

theme_sizes as (
    select
        events.index_id,
        'target' as basis,
        events.selection_date as date,
        events.event_id,
        'max ' || rulebooks.theme_max || ' members a theme' as label,
        'max' as kind,
        rulebooks.theme_max as bound,
        selections.theme as subject,
        count(*) filter (where selections.is_selected) as value,
        true as is_count,
        -- Members who change theme can overfill one; newcomers cannot.
        bool_or(regexp_matches(selections.reason, ': (joins the core class|fills the theme)$')) as is_binding
    from {{ ref('selections') }} as selections
    inner join {{ ref('rebalances') }} as events on selections.event_id = events.event_id
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on events.rulebook_id = rulebooks.rulebook_id
    where selections.theme is not null and events.is_in_window
    group by events.index_id, events.selection_date, events.event_id, rulebooks.theme_max, selections.theme
),

filled_themes as (
    select
        members.index_id,
        members.basis,
        members.date,
        members.event_id,
        'max ' || rulebooks.theme_max || ' members a theme' as label,
        'max' as kind,
        rulebooks.theme_max as bound,
        selections.theme as subject,
        count(*) as value,
        true as is_count,
        bool_or(members.is_new) as is_binding
    from members
    inner join {{ ref('selections') }} as selections using (event_id, security_id)
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on members.rulebook_id = rulebooks.rulebook_id
    where members.basis = 'effective' and selections.theme is not null
    group by members.index_id, members.basis, members.date, members.event_id, rulebooks.theme_max, selections.theme
),

readings as (
    select *, 'cap' as rule, false as is_count from capped_groups
    union all by name
    select *, 'group_count' as rule from counted_groups
    union all by name
    select *, 'group_count' as rule from theme_sizes
    union all by name
    select *, 'group_count' as rule from filled_themes
    union all by name
    select *, 'member_count' as rule, true as is_count from {{ ref('member_counts') }}
)

select
    index_id,
    basis,
    date,
    rule,
    label,
    subject,
    is_count,
    kind = 'min' as is_minimum,
    bound,
    value,
    is_binding and basis != 'live' and if(is_minimum, bound - value, value - bound) > 1e-9 as is_breach
from readings
where value is not null and bound is not null
qualify row_number() over (
    partition by {{ set_key }}, label, kind
    order by is_breach desc, if(is_minimum, value - bound, bound - value), if(is_minimum, value, -value), subject asc
) = 1
