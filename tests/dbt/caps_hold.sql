-- The target weights of every selection meet each of its caps. A cap that may be relaxed counts at its highest.
{% set from_date = audit_from() %}

with chosen as (
    select *, count(*) over (partition by index_id, selection_date) as members
    from ({{ audited_selections(from_date) }})
),

covered as (
    select
        chosen.index_id,
        chosen.selection_date as date,
        chosen.target_weight as weight,
        caps.*,
        if(caps.kind in ('max', 'min'), chosen.security_id, groups.group_name) as subject,
        count(*) over (partition by chosen.index_id, chosen.selection_date, caps.cap_no) / chosen.members as count_share
    from chosen
    inner join {{ source('definition', 'caps') }} as caps on chosen.rulebook_id = caps.rulebook_id
    left join (select * from {{ ref('index_groups') }} where kind = 'cap') as groups
        on
            chosen.index_id = groups.index_id and chosen.selection_date = groups.date
            and chosen.security_id = groups.security_id and caps.cap_no = groups.limit_no
    where coalesce(caps.test_id, caps.field_id) is null or groups.security_id is not null
)

select index_id, date, concat('the limit "', label, '" is at ', sum(weight), ' ', subject) as message
from covered
where count_share >= coalesce(from_count_share, 0) - 1e-9 and weight > coalesce(above + 1e-12, -1)
group by index_id, date, cap_no, label, kind, subject, bound, relax_up_to
having if(kind = 'min', bound - sum(weight), sum(weight) - coalesce(relax_up_to, bound)) > 1e-9

union all
{{ stopped_by(['cap']) }}
