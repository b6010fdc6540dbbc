-- For a security in a period: the days on which actions change its shares, and by what factor.
with period_days as (
    select
        *,
        unnest(generate_series(first_day_no, last_day_no)) as day_no
    from (select distinct treatment_id, first_day_no, last_day_no from {{ ref('steps') }})
)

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
