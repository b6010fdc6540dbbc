-- Return and risk of each series over its last months. A period runs from the last level on or before its start, and
-- from a month's end if the series is at one. A period that the history does not cover has no row.
with series as (
    select index_id, return_type, currency, max(date) as last_date
    from {{ ref('index_levels') }}
    group by all
),

-- The ledger has the calculation day after the last level. For an index that has ended, only its run has.
ends as (
    select
        series.*,
        coalesce(
            min(later.date),
            any_value(runs.next_date),
            series.last_date + case when isodow(series.last_date) = 5 then 3 else 1 end
        ) > last_day(series.last_date) as is_month_end
    from series
    left join {{ published(ref('ledger_levels')) }} as later
        on {{ same_series('series', 'later') }} and series.last_date < later.date
    left join ({{ latest_publications(ref('ledger_publications')) }}) as runs
        on series.index_id = runs.index_id and series.last_date = runs.last_date
    group by series.index_id, series.return_type, series.currency, series.last_date
),

periods as (
    select
        ends.*,
        lengths.months,
        cast(ends.last_date - to_months(lengths.months) as date) as same_day,
        case when ends.is_month_end then last_day(same_day) else same_day end as start_date
    from ends
    cross join (select unnest([1, 3, 6, 12, 36, 60, 120]) as months) as lengths
),

days as (
    select
        *,
        lead(date, 1, date '9999-12-31') over (partition by index_id, return_type, currency order by date) as next_date
    from {{ ref('index_drawdowns') }}
),

spans as (
    select
        days.index_id,
        days.return_type,
        days.currency,
        periods.months,
        periods.start_date,
        days.date,
        days.level,
        case when days.date > periods.start_date then days.daily_return end as period_day_return,
        case when days.date > periods.start_date then days.date - days.previous_date end as return_days,
        max(days.level) over (
            partition by days.index_id, days.return_type, days.currency, periods.months order by days.date
        ) as period_peak
    from periods
    inner join days on {{ same_series('periods', 'days') }} and periods.start_date < days.next_date
)

select
    index_id,
    return_type,
    currency,
    months,
    min(date) as base_date,
    max(date) as last_date,
    arg_max(level, date) / nullif(arg_min(level, date), 0) - 1 as period_return,
    case when months >= 12 and period_return >= -1 then pow(1 + period_return, 12 / months) - 1 end as annual_return,
    sqrt({{ returns_per_year('return_days') }}) * stddev_samp(period_day_return order by date) as volatility,
    min(level / nullif(period_peak, 0) - 1) as max_drawdown
from spans
group by index_id, return_type, currency, months, start_date
having min(date) <= start_date
