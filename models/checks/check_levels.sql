-- A level on every calculation day, and no jump where shares change hands.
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
    where steps.kind not in ('spin_off', 'fixing', 'review', 'year_end', 'anchor')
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
)

select
    index_id,
    date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'level' as rule,
    'there is no level above zero for ' || date
    || ', or it is too large: a level must stay below 1e15, and level times divisor below 1e17' as message
from first_gaps

union all
select
    index_id,
    {{ step_day('jumps') }} as date,
    cast(null as varchar) as security_id,
    'error' as severity,
    if(members = 0, 'member_count', 'level_jump') as rule,
    if(
        members = 0,
        'no member is left after the ' || kind || if(
            index_id in (select index_id from {{ source('definition', 'dependencies') }}),
            '. To go on with another security, make it an index, name that in underlying, and use --keep-history',
            ''
        ),
        'the ' || kind || ' moves the level by ' || {{ as_percent('jump') }}
    ) as message
from jumps
where if(members = 0, kind != 'start', abs(jump) > tolerance and isfinite(jump))
