-- Each level against the one before it and against the highest so far.
with levels as (
    select
        index_id,
        return_type,
        currency,
        date,
        cast(level as double) as level
    from {{ ref('index_levels') }}
),

compared as (
    select
        *,
        lag(level) over by_date as previous_level,
        lag(date) over by_date as previous_date,
        max(level) over by_date as peak_level
    from levels
    window by_date as (partition by index_id, return_type, currency order by date rows unbounded preceding)
)

select
    index_id,
    return_type,
    currency,
    date,
    level,
    previous_level,
    peak_level,
    level / nullif(previous_level, 0) - 1 as daily_return,
    level / nullif(peak_level, 0) - 1 as drawdown,
    previous_date
from compared
