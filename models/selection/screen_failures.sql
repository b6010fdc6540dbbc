-- The first screen a security fails, in each standing it can have: newcomer, member, significant IPO, or under review.
with failures as (
    select
        days.rulebook_id,
        days.date,
        results.security_id,
        screens.rule_no,
        not results.passes as stops_newcomer,
        not results.passes and not screens.exempts_ipos as stops_ipo,
        not results.passes_as_member and not screens.exempts_members as stops_member,
        stops_member and not screens.exempts_ipos as stops_member_ipo,
        not results.passes_as_member and screens.is_at_review as stops_review,
        'fails ' || screens.name || ': needs ' || screens.description || '; has ' || results.reading as reason
    from (select distinct rulebook_id, date from {{ ref('occasions') }}) as days
    inner join {{ source('definition', 'rules') }} as screens
        on days.rulebook_id = screens.rulebook_id and screens.role = 'screen'
    inner join {{ ref('test_results') }} as results on screens.test_id = results.test_id and days.date = results.date
    where not (results.passes and results.passes_as_member)
)

select
    rulebook_id,
    date,
    security_id,
{% for standing in ['newcomer', 'ipo', 'member', 'member_ipo', 'review'] %}
    arg_min(reason, rule_no) filter (where stops_{{ standing }}) as {{ standing }}_failure{{ ',' if not loop.last }}
{% endfor %}
from failures
group by all
