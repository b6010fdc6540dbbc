{# Counts back in weekdays or calendar days. Calculation days are counted by day number instead. #}
{% macro date_before(date, days, unit) -%}
    {{ date }} - cast(case {{ unit }}
        -- A Sunday has the same weekdays before it as the Saturday.
        when 'weekdays' then {{ days }} + 2 * (({{ days }} + 5 - least(isodow({{ date }}), 6)) // 5)
            + cast(isodow({{ date }}) = 7 and {{ days }} > 0 as integer)
        when 'calendar_days' then {{ days }}
        else 0
    end as integer)
{%- endmacro %}


{# A closed day carries the number of the calculation day before it. #}
{% macro rolled_day_no(day_no, is_open, roll, roll_days) -%}
    {{ day_no }} + case
        when {{ is_open }} then 0
        when {{ roll }} = 'following' then {{ roll_days }}
        else 1 - {{ roll_days }}
    end
{%- endmacro %}


{% macro beginning_of_time() -%}
    date '0001-01-01'
{%- endmacro %}


{#
    The latest day, from the selection day to the scheduled one, on which the exchanges of all `security_ids` hold a
    full session. `events` has event_id, index_id, calendar_id, selection_date, scheduled_date and security_ids.
#}
{% macro common_session(events, securities, exchange_days, calendar_days, skipped_days) %}
    with exchanges as (
        select distinct
            holding.* exclude (security_id),
            securities.calendar
        from (
            select event_id, index_id, calendar_id, selection_date, scheduled_date, unnest(security_ids) as security_id
            from {{ events }}
        ) as holding
        inner join {{ securities }} as securities on holding.security_id = securities.security_id
    ),

    shared_sessions as (
        select exchanges.event_id, exchanges.index_id, days.date
        from exchanges
        inner join {{ calendar_days }} as days
            on exchanges.calendar_id = days.calendar_id
            and days.date between exchanges.selection_date and exchanges.scheduled_date
            and days.is_open
        inner join {{ exchange_days }} as sessions
            on exchanges.calendar = sessions.calendar and days.date = sessions.date
        group by all
        having bool_and(sessions.is_full_session)
    )

    select
        shared_sessions.event_id,
        arg_max(coalesce(skipped.resumes_on, shared_sessions.date), shared_sessions.date) as effective_date
    from shared_sessions
    left join {{ skipped_days }} as skipped
        on shared_sessions.index_id = skipped.index_id and shared_sessions.date = skipped.date
    group by all
{% endmacro %}
