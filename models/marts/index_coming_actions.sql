-- Actions come from the input as it stands now, for the members at the close or the next open.
select distinct
    members.index_id,
    members.previous_date as date,
    actions.ex_date,
    actions.security_id,
    actions.type,
    actions.amount,
    coalesce(actions.currency, case when actions.amount is null then null else securities.currency end) as currency,
    actions.ratio,
    actions.other_security_id
from (
    select index_id, previous_date, security_id from {{ ref('member_moves') }}
    union all
    select index_id, date, security_id from {{ ref('member_days') }}
    where is_due
) as members
inner join {{ source('input', 'corporate_actions') }} as actions
    on
        members.security_id = actions.security_id
        and actions.ex_date between members.previous_date + 1 and members.previous_date + 31
inner join {{ source('input', 'securities') }} as securities
    on case
        when actions.type = 'spin_off' then actions.other_security_id
        else actions.security_id
    end = securities.security_id
