-- Days on which every member had a session and closed exactly where it did before.
with unchanged as materialized (
    select closes.security_id, closes.date
    from {{ ref('closes') }} as closes
    inner join {{ ref('stg_securities') }} as securities on closes.security_id = securities.security_id
    inner join {{ ref('exchange_days') }} as sessions
        on securities.calendar = sessions.calendar and closes.date = sessions.date
    where closes.close = closes.previous_close and sessions.is_session
),

periods as (
    select
        steps.index_id,
        steps.date,
        steps.end_date,
        indices.calendar_id,
        indices.repeated_file_members,
        min(holdings.security_id) as first_id,
        list(holdings.security_id) as security_ids
    from {{ ref('holdings') }} as holdings
    inner join {{ ref('steps') }} as steps on holdings.series_no = steps.series_no and holdings.step_no = steps.step_no
    inner join {{ source('definition', 'indices') }} as indices on steps.index_id = indices.index_id
    where
        steps.is_lead and steps.date < steps.end_date and holdings.is_held and holdings.frozen_price is null
        and not holdings.is_spin_off
    group by all
    having count(*) >= indices.repeated_file_members
),

days as (select date, list(security_id) as security_ids from unchanged group by date)

-- One member narrows the search to a few days.
select
    periods.index_id,
    days.date,
    cast(null as varchar) as security_id,
    'control' as severity,
    'repeated_file' as rule,
    'every member has the same close as the day before, so an old file may have been sent again: '
    || {{ some_of('list_sort(periods.security_ids)') }} as message
from periods
inner join unchanged
    on periods.first_id = unchanged.security_id and periods.date < unchanged.date and periods.end_date >= unchanged.date
inner join days on unchanged.date = days.date
semi join {{ ref('calculation_days') }} as open_days
    on periods.calendar_id = open_days.calendar_id and unchanged.date = open_days.date
anti join {{ ref('excused_days') }} as excused on periods.index_id = excused.index_id and unchanged.date = excused.date
where len(days.security_ids) >= len(periods.security_ids) and list_has_all(days.security_ids, periods.security_ids)
