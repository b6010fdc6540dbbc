-- Return, risk and turnover of each series, by calendar year and since its start, from the levels as published.
-- A year runs from the last level of the year before.
with periods as (
    select
        index_id,
        return_type,
        currency,
        year(date) as year,
        min(date) as first_date,
        max(date) as last_date,
        arg_min(coalesce(previous_level, level), date) as base_level,
        arg_max(level, date) as last_level,
        count(daily_return) as return_count,
        {{ exact_sum('coalesce(daily_return, 0)') }} as sum_of_returns,
        {{ exact_sum('coalesce(daily_return * daily_return, 0)') }} as sum_of_squares,
        {{ returns_per_year('date - previous_date') }} as returns_per_year,
        min(drawdown) as max_drawdown
    from {{ ref('index_drawdowns') }}
    group by index_id, return_type, currency, rollup (year(date))
),

trades as (
    select
        index_id,
        return_type,
        currency,
        year(date) as year,
        {{ exact_sum('abs(weight_after - weight_before)') }} / 2 as turnover
    from {{ ref('traded_weights') }}
    where not is_start
    group by index_id, return_type, currency, rollup (year(date))
),

measured as (
    select
        periods.*,
        periods.last_level / nullif(periods.base_level, 0) as growth,
        periods.sum_of_squares - pow(periods.sum_of_returns, 2) / periods.return_count as squared_deviations,
        -- What an underlying trades is not counted, so a figure would be too low.
        case
            when periods.index_id not in (select index_id from {{ ref('index_underlyings') }})
                then coalesce(trades.turnover, 0)
        end as turnover,
        periods.last_date - periods.first_date as days,
        case when periods.year is null and days >= 365 then days / 365.25 end as years
    from periods
    left join trades on {{ same_series('periods', 'trades') }} and periods.year is not distinct from trades.year
)

select
    index_id,
    return_type,
    currency,
    cast(year as integer) as year,
    first_date,
    last_date,
    last_level,
    growth - 1 as period_return,
    case when growth >= 0 then pow(growth, 1 / years) - 1 end as annual_return,
    case when return_count > 1 then sqrt(returns_per_year * abs(squared_deviations) / (return_count - 1)) end
        as volatility,
    max_drawdown,
    turnover,
    turnover / years as annual_turnover
from measured
