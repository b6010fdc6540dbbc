-- For a security whose shares an action changes in a period: the first day and those of its actions, with the factors.
with period_days as (
    select
        *,
        unnest(generate_series(first_day_no, last_day_no)) as day_no
    from (select distinct treatment_id, first_day_no, last_day_no from {{ ref('steps') }})
),

changes as (
    select
        period_days.treatment_id,
        period_days.first_day_no,
        period_days.last_day_no,
        actions.security_id,
        list(actions.day_no order by actions.day_no) as day_nos,
        list(actions.factor order by actions.day_no) as factors
    from period_days
    inner join {{ ref('action_factors') }} as actions
        on period_days.treatment_id = actions.treatment_id and period_days.day_no = actions.day_no
    where actions.is_last and actions.factor is distinct from 1
    group by all
)

select
    * replace (
        if(day_nos[1] = first_day_no, day_nos, list_prepend(first_day_no, day_nos)) as day_nos,
        if(day_nos[1] = first_day_no, factors, list_prepend(1, factors)) as factors
    )
from changes
