-- The target weights of every selection meet each of its caps. A cap that may be relaxed counts at its highest, and one
-- with when_above at that figure, unless it has bound a name.
{% set from_date = audit_from() %}

with chosen as (
    select
        *,
        count(*) over by_selection as members,
        row_number() over (by_selection order by target_weight desc) as place,
        list(bound_by) over by_selection as bounds
    from ({{ audited_selections(from_date) }})
    window by_selection as (partition by index_id, selection_date)
),

covered as (
    select
        chosen.index_id,
        chosen.selection_date as date,
        chosen.target_weight as weight,
        caps.cap_no,
        caps.label,
        caps.kind,
        caps.from_count_share,
        caps.when_above is null or list_contains(chosen.bounds, caps.label) as is_active,
        if(is_active, coalesce(caps.relax_up_to, caps.bound), caps.when_above)
        * if(caps.limit_field_id is null, 1, coalesce(groups.own_limit / caps.bound, 0)) as bound,
        if(is_active and caps.above is not null, least(caps.above, caps.others_max), caps.above) as above,
        if(caps.kind in ('max', 'min'), chosen.security_id, groups.group_name) as subject,
        count(*) over (partition by chosen.index_id, chosen.selection_date, caps.cap_no) / chosen.members as count_share
    from chosen
    inner join {{ source('definition', 'caps') }} as caps on chosen.rulebook_id = caps.rulebook_id
    left join (select * from {{ ref('index_groups') }} where kind = 'cap') as groups
        on
            chosen.index_id = groups.index_id and chosen.selection_date = groups.date
            and chosen.security_id = groups.security_id and caps.cap_no = groups.limit_no
    where
        (coalesce(caps.test_id, caps.field_id) is null or groups.security_id is not null)
        and coalesce(chosen.place <= caps.largest, true)
)

select index_id, date, concat('the limit "', label, '" is at ', sum(weight), ' ', subject) as message
from covered
where count_share >= coalesce(from_count_share, 0) - 1e-9 and weight > coalesce(above + 1e-12, -1)
group by index_id, date, cap_no, label, kind, subject, bound
having if(kind = 'min', bound - sum(weight), sum(weight) - bound) > 1e-9

-- Weights that are read again on the fixing day have their groups of that day, so they show as readings.
union all
select index_id, date, concat('the limit "', label, '" is at ', value, ' on the fixing day')
from {{ ref('index_limits') }}
semi join ({{ audited_indices() }}) using (index_id)
where
    basis = 'fixing' and rule = 'cap' and date >= {{ from_date }}
    and if(is_minimum, bound - value, value - bound) > 1e-9

union all
{{ stopped_by(['cap']) }}
