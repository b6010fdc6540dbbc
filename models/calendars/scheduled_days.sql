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

unadjusted as materialized (
    select
        rules.*,
        indices.calendar_id,
        case rules.day_rule
            when 'date' then {{ day_of_month('months.month_start', 'rules.day_number') }}
            when 'calculation_day' then months.open_dates[rules.day_number]
            when 'weekday' then list_filter(
                months.dates, lambda day: coalesce(isodow(day) = rules.weekday, isodow(day) <= 5)
            )[rules.day_number]
        end as unadjusted_date
    from {{ source('definition', 'schedules') }} as rules
    inner join {{ source('definition', 'indices') }} as indices on rules.index_id = indices.index_id
    inner join months on indices.calendar_id = months.calendar_id and rules.month = month(months.month_start)
),

adjusted as materialized (
    select
        unadjusted.*,
        effective.date as usual_date,
        if(moved.date is null, effective.date, moved.moved_to) as scheduled_date,
        cast(date_trunc('month', scheduled_date) as date) as month_start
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
        when adjusted.selection_day is null then selection_day.date
        when {{ day_of_month('adjusted.month_start', 'adjusted.selection_day') }} <= adjusted.scheduled_date
            then {{ day_of_month('adjusted.month_start', 'adjusted.selection_day') }}
        else {{ day_of_month('cast(adjusted.month_start - interval 1 month as date)', 'adjusted.selection_day') }}
    end as selection_date
from adjusted
{% for day in ['selection', 'fixing'] %}
    {% set days_before, unit = 'adjusted.' ~ day ~ '_days_before', 'adjusted.' ~ day ~ '_unit' %}
    left join {{ ref('calendar_days') }} as {{ day }}_counted
        on
            adjusted.calendar_id = {{ day }}_counted.calendar_id
            and {{ day }}_counted.date = {{ date_before('adjusted.scheduled_date', days_before, unit) }}
    left join {{ ref('calculation_days') }} as {{ day }}_day
        on {{ day }}_day.day_no = {{ day }}_counted.day_no - if({{ unit }} = 'calculation_days', {{ days_before }}, 0)
{% endfor %}
