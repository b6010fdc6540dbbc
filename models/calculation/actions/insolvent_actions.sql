-- An insolvent member that stays in the index is written down to zero, and may never have another close. A spin-off
-- that is pending then takes effect on that day, and so do the actions before it.
with spin_offs as (
    select
        markets.market_id,
        actions.security_id,
        actions.action_no,
        actions.priced_on,
        min(sessions.date) as date
    from {{ source('definition', 'markets') }} as markets
    inner join {{ ref('stg_securities') }} as securities on securities.insolvency_date is not null
    inner join {{ ref('stg_actions') }} as actions on securities.security_id = actions.security_id
    inner join {{ ref('exchange_days') }} as sessions
        on
            if(markets.zeroes_on_weekdays, 'WEEKDAYS', securities.calendar) = sessions.calendar
            and greatest(actions.ex_date, securities.insolvency_date) <= sessions.date
    where markets.holds_insolvent and actions.type = 'spin_off' and sessions.is_session
    group by all
)

select spin_offs.market_id, actions.security_id, actions.action_no, min(spin_offs.date) as date
from spin_offs
inner join {{ ref('stg_actions') }} as actions
    on spin_offs.security_id = actions.security_id and spin_offs.action_no >= actions.action_no
where
    coalesce(actions.priced_on > spin_offs.date, true)
    and spin_offs.date <= (select until from {{ source('definition', 'load') }})
group by all
