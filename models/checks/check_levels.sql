-- A level on every calculation day, no jump where shares change hands, and a volatility target within its bounds.
with due as (
    select series.series_no, series.index_id, first_day.day_no as after_day_no, last_day.day_no as last_day_no
    from {{ ref('windows') }} as windows
    inner join {{ source('definition', 'series') }} as series on windows.index_id = series.index_id
    inner join {{ source('definition', 'indices') }} as indices on windows.index_id = indices.index_id
    inner join {{ ref('calendar_days') }} as first_day
        on
            windows.calendar_id = first_day.calendar_id
            and coalesce(windows.resume_date, indices.start_date - 1) = first_day.date
    inner join {{ ref('calendar_days') }} as last_day
        on windows.calendar_id = last_day.calendar_id and windows.last_date = last_day.date
),

calculated as (
    select series_no, list(day_no) as day_nos
    from {{ ref('levels') }}
    where level > 0 and level < 1e15
    group by all
),

first_gaps as (
    select due.index_id, min(days.date) as date
    from (
        select
            due.*,
            list_min(list_filter(
                generate_series(due.after_day_no + 1, due.last_day_no),
                lambda day_no: not coalesce(list_contains(calculated.day_nos, day_no), false)
            )) as day_no
        from due
        left join calculated on due.series_no = calculated.series_no
        where
            len(
                list_filter(
                    coalesce(calculated.day_nos, []),
                    lambda day_no: day_no > due.after_day_no and day_no <= due.last_day_no
                )
            )
            < due.last_day_no - due.after_day_no
    ) as due
    inner join {{ ref('calculation_days') }} as days on due.day_no = days.day_no
    group by all
),

-- The new shares are valued afresh, at the same close as the old.
revalued as (
    select
        steps.series_no,
        steps.step_no,
        count(*) filter (where holdings.is_held) as members,
        sum(
            if(
                holdings.is_held,
                holdings.shares_after * coalesce(holdings.frozen_price, quotes.price) * quotes.fx_rate,
                0
            )
        ) as value
    from {{ ref('steps') }} as steps
    inner join {{ ref('holdings') }} as holdings
        on steps.series_no = holdings.series_no and steps.step_no = holdings.step_no
    left join {{ ref('step_quotes') }} as quotes
        on steps.market_id = quotes.market_id and holdings.security_id = quotes.security_id and steps.date = quotes.date
    where steps.kind not in ('spin_off', 'fixing', 'review', 'year_end')
    group by all
),

jumps as (
    select
        steps.*,
        revalued.members,
        revalued.value / steps.divisor_ratio / (steps.value_before + steps.gap - steps.fee) - 1 as jump,
        1e-9
        + if(steps.uses_published_level, coalesce(pow(10, -steps.level_places), 0) / steps.value_before, 0) as tolerance
    from {{ ref('step_results') }} as steps
    inner join revalued on steps.series_no = revalued.series_no and steps.step_no = revalued.step_no
),

overlay_days as (
    select
        days.*,
        overlay.max_exposure,
        overlay.target,
        indices.stale_after_days,
        days.date > indices.start_date as needs_rate,
        days.previous_date - days.cash_rate_date as rate_age
    from {{ ref('overlay_levels') }} as days
    inner join {{ source('definition', 'volatility_targets') }} as overlay on days.index_id = overlay.index_id
    inner join {{ source('definition', 'indices') }} as indices on days.index_id = indices.index_id
)

select
    index_id,
    date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'level' as rule,
    'there is no level above zero for ' || date as message
from first_gaps

union all
select
    index_id,
    if(phase >= {{ phase('open_exits') }}, first_date, date) as date,
    cast(null as varchar) as security_id,
    'error' as severity,
    if(members = 0, 'member_count', 'level_jump') as rule,
    if(
        members = 0,
        'no member is left after the ' || kind,
        'the ' || kind || ' moves the level by ' || {{ as_percent('jump') }}
    ) as message
from jumps
where if(members = 0, kind != 'start', abs(jump) > tolerance and isfinite(jump))

union all
select
    index_id,
    date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'missing_rate' as rule,
    'no ' || coalesce(rate_id || ' rate', 'entry of cash_rates') || ' on or before ' || previous_date as message
from overlay_days
where needs_rate and cash_rate is null

union all
select
    index_id,
    min(date) as date,
    cast(null as varchar) as security_id,
    'warning' as severity,
    'stale_rate' as rule,
    rate_id || ' has had no fix since ' || cash_rate_date || ', which is carried' as message
from overlay_days
where needs_rate and rate_age > stale_after_days
group by index_id, rate_id, cash_rate_date

union all
select
    index_id,
    date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'exposure' as rule,
    'the exposure of ' || {{ as_percent('exposure') }} || ' passes its maximum or the volatility target' as message
from overlay_days
where exposure not between 0 and max_exposure or exposure * volatility > target + 1e-9
