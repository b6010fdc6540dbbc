-- Enough of each selection's members meet each requirement. Missing data counts in their favour.
{% set from_date = audit_from() %}

with chosen as ({{ audited_selections(from_date) }})

select
    chosen.index_id,
    chosen.selection_date as date,
    concat(count(meeting.security_id), ' of ', count(*), ' members have ', rules.description) as message
from chosen
inner join {{ source('definition', 'rules') }} as rules
    on chosen.rulebook_id = rules.rulebook_id and rules.role = 'requirement'
left join (select * from {{ ref('index_groups') }} where kind = 'requirement') as meeting
    on
        chosen.index_id = meeting.index_id and chosen.selection_date = meeting.date
        and chosen.security_id = meeting.security_id and rules.rule_no = meeting.limit_no
group by chosen.index_id, chosen.selection_date, rules.rule_no, rules.description, rules.share
having count(meeting.security_id) < rules.share * count(*) - 1e-9

union all
{{ stopped_by(['requirement']) }}
