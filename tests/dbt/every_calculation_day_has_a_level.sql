-- Every series has one level above zero on each day that its calendar is open, up to its last day, and none on any
-- other. A day that is disrupted, for it or for an underlying, may have none.
{% set from_date = audit_from() %}

with audited as (
    select * from ({{ audited_indices() }})
    where is_defined and status != 'held'
),

dates as (
    select
        cast(unnest(generate_series(
            greatest(min(start_date), {{ from_date }}), max(last_date), interval 1 day
        )) as date) as date
    from audited
),

open_days as (
    select calendars.calendar_id, dates.date
    from (select *, unnest(open_calendars) as calendar from {{ source('definition', 'calendars') }}) as calendars
    inner join dates on dates.date between calendars.valid_from and calendars.valid_to
    left join {{ source('input', 'holidays') }} as holidays using (calendar, date)
    left join {{ source('calendar', 'exceptions') }} as exceptions using (calendar, date)
    group by all
    having bool_and(
        list_contains(calendars.open_on, dates.date)
        or (
            case coalesce(holidays.status, exceptions.status)
                when 'open' then true
                when 'closed' then false
                when 'half_day' then not calendars.closes_on_half_days
                else isodow(dates.date) <= 5
            end
            and not list_has_any(calendars.closed_on, [strftime(dates.date, '%m-%d'), cast(dates.date as varchar)])
        )
    )
),

due as (
    select series.index_id, series.return_type, series.currency, open_days.date, true as is_due
    from audited
    inner join {{ source('definition', 'indices') }} as indices on audited.index_id = indices.index_id
    inner join {{ source('definition', 'series') }} as series on audited.index_id = series.index_id
    inner join open_days
        on
            indices.calendar_id = open_days.calendar_id
            and open_days.date between greatest(audited.start_date, audited.defined_from) and audited.last_date
),

disruptions as (
    select index_id, date from {{ source('input', 'disruptions') }}
    union
    select dependencies.index_id, given.date
    from {{ source('input', 'disruptions') }} as given
    inner join {{ source('definition', 'dependencies') }} as dependencies on given.index_id = dependencies.underlying_id
),

levels as (
    select index_id, return_type, currency, date, count(*) as levels, min(level) as level
    from {{ ref('index_levels') }}
    inner join audited using (index_id)
    where date >= {{ from_date }} and date >= defined_from
    group by all
)

select
    index_id,
    date,
    concat(return_type, ' ', currency, ' has ', coalesce(levels, 0), ' levels, and needs ', if(is_due, 1, 0))
        as message
from due
full join levels using (index_id, return_type, currency, date)
left join disruptions using (index_id, date)
where if(levels is null, disruptions.date is null, is_due is null or levels > 1 or not coalesce(level > 0, false))

union all
{{ stopped_by(['level', 'schedule', 'zero_level', 'underlying']) }}
