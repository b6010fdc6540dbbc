-- No group or theme of a selection has more members than its limit, unless the rules dropped that limit.
{% set from_date = audit_from() %}

with chosen as (
    select
        *,
        count(*) over by_selection as members,
        bool_or(regexp_matches(reason, 'limit dropped$|^added from those cut')) over by_selection as is_relaxed
    from ({{ audited_selections(from_date) }})
    where kind != 'reweighting'
    window by_selection as (partition by index_id, selection_date)
)

select
    chosen.index_id,
    groups.date,
    concat('the limit "', limits.label, '" has ', count(*), ' members ', groups.group_name) as message
from chosen
inner join {{ ref('index_groups') }} as groups
    on
        chosen.index_id = groups.index_id and chosen.selection_date = groups.date
        and chosen.security_id = groups.security_id
inner join {{ source('definition', 'step_limits') }} as limits
    on chosen.rulebook_id = limits.rulebook_id and groups.limit_no = limits.step_no and groups.label = limits.label
inner join {{ source('definition', 'steps') }} as steps
    on limits.rulebook_id = steps.rulebook_id and limits.step_no = steps.step_no
where
    groups.kind = 'count' and not groups.is_unknown and not chosen.is_relaxed
    -- A later stage changes the count, so a share holds only if nothing follows.
    and (limits.max_count is not null or (steps.is_last and chosen.theme is null))
group by chosen.index_id, groups.date, limits.step_no, limits.label, groups.group_name
having count(*) > any_value(coalesce(limits.max_count, limits.max_share * chosen.members)) + 1e-9

-- Members who change theme can overfill one, but then nobody may join it.
union all
select index_id, selection_date, concat('the theme ', theme, ' has ', count(*), ' members')
from chosen
inner join {{ source('definition', 'rulebooks') }} using (rulebook_id)
group by index_id, selection_date, theme, theme_max
having count(*) > theme_max and bool_or(regexp_matches(reason, ': (joins the core class|fills the theme)$'))

union all
{{ stopped_by(['group_count']) }}
