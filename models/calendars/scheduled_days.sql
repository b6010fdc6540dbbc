-- Each schedule rule applied to each year: the day a change takes effect, and its selection and fixing days.
-- One that is dropped has only its usual date.
with months as (
    select
        calendar_id,
        cast(date_trunc('month', date) as date) as month_start,
        list(date order by date) as dates,
        list(date order by date) filter (where is_open) as open_dates
    from {{ ref('calendar_days') }}
    group by all
),

named_days as materialized (
    select
        months.calendar_id,
        rules.day,
        case rules.kind
            when 'date' then least(months.month_start + rules.number - 1, last_day(months.month_start))
            when 'calculation_day' then months.open_dates[rules.number]
            when 'weekday' then list_filter(
                months.dates, lambda day: coalesce(isodow(day) = rules.weekday, isodow(day) <= 5)
            )[rules.number]
        end as date
    from months
    cross join {{ source('definition', 'day_rules') }} as rules
),

unadjusted as materialized (
    select rules.*, indices.calendar_id, named_days.date as unadjusted_date
    from {{ source('definition', 'schedules') }} as rules
    inner join {{ source('definition', 'indices') }} as indices on rules.index_id = indices.index_id
    inner join named_days
        on
            indices.calendar_id = named_days.calendar_id and rules.day = named_days.day
            and rules.month = month(named_days.date)
),

adjusted as materialized (
    select
        unadjusted.*,
        effective.date as usual_date,
        if(moved.date is null, effective.date, moved.moved_to) as scheduled_date
    from unadjusted
    inner join {{ ref('calendar_days') }} as days
        on unadjusted.calendar_id = days.calendar_id and unadjusted.unadjusted_date = days.date
    inner join {{ ref('calculation_days') }} as effective
        on
            effective.day_no = unadjusted.days_after
            + {{ rolled_day_no('days.day_no', 'days.is_open', 'unadjusted.roll', 'unadjusted.roll_days') }}
    left join {{ source('definition', 'moved_days') }} as moved
        on unadjusted.index_id = moved.index_id and effective.date = moved.date
    where effective.date between unadjusted.valid_from and unadjusted.valid_to
)

select
    adjusted.index_id,
    adjusted.kind,
    adjusted.is_open_for_members,
    adjusted.usual_date,
    adjusted.scheduled_date,
    fixing_day.date as fixing_date,
    case
        when adjusted.selection_day is null or adjusted.selection_days_before > 0 then selection_day.date
        when
            adjusted.selection_day = adjusted.fixing_day and selection_counted.date = fixing_counted.date
            and adjusted.fixing_days_before = 0
            then fixing_day.date
        else selection_named.date
    end as selection_date
from adjusted
{% for day in ['selection', 'fixing'] %}
    {% set days_before, unit = 'adjusted.' ~ day ~ '_days_before', 'adjusted.' ~ day ~ '_unit' %}
    asof left join named_days as {{ day }}_named
        on
            adjusted.calendar_id = {{ day }}_named.calendar_id and adjusted.{{ day }}_day = {{ day }}_named.day
            and if(
                adjusted.{{ day }}_months_before > 0,
                last_day(adjusted.scheduled_date - to_months(adjusted.{{ day }}_months_before)),
                adjusted.scheduled_date
            ) >= {{ day }}_named.date
    left join {{ ref('calendar_days') }} as {{ day }}_counted
        on
            adjusted.calendar_id = {{ day }}_counted.calendar_id
            and {{ day }}_counted.date
            = {{ date_before('coalesce(' ~ day ~ '_named.date, adjusted.scheduled_date)', days_before, unit) }}
    left join {{ ref('calculation_days') }} as {{ day }}_day
        on {{ day }}_day.day_no = {{ day }}_counted.day_no - if(
            {{ unit }} = 'calculation_days' and {{ days_before }} > 0,
            -- A closed day has the number of the day before it already.
            {{ days_before }} - cast({{ day }}_named.date is not null and not {{ day }}_counted.is_open as integer),
            0
        )
{% endfor %}
