-- What each series has before its first step, in the columns of `holdings`.
-- Shares may have been fixed before the day from which a series resumes.
with fixed_before as (
    select
        steps.series_no,
        list(coalesce(levels.fixed_value, levels.market_value) order by steps.step_no) as fixed_values
    from {{ ref('steps') }} as steps
    inner join {{ ref('windows') }} as windows
        on steps.index_id = windows.index_id and steps.fixing_date < windows.resume_date
    inner join {{ source('definition', 'series') }} as series on steps.series_no = series.series_no
    inner join {{ published(source('ledger', 'levels')) }} as levels
        on {{ same_series('series', 'levels') }} and steps.fixing_date = levels.date
    where steps.spread = 'divisor'
    group by steps.series_no
),

seed as (
    select
        series.series_no,
        indices.base_level * if(indices.formula = 'divisor', {{ start_divisor('indices') }}, 1) as value_after,
        fixed_before.fixed_values,
        reviews.review
    from {{ source('definition', 'series') }} as series
    inner join {{ source('definition', 'indices') }} as indices on series.index_id = indices.index_id
    left join fixed_before on series.series_no = fixed_before.series_no
    left join {{ ref('resumed_reviews') }} as reviews on series.series_no = reviews.series_no
    union all by name
    select * exclude (index_id, shares), true as is_held, [shares] as share_path
    from {{ ref('resumed_holdings') }}
)

select {{ holding_columns(
    step_no='0', series_no='series_no', security_id='security_id', is_held='is_held', share_path='share_path',
    frozen_price='frozen_price', is_spin_off='is_spin_off', value_after='value_after', fixed_values='fixed_values',
    review='review', first_weight='first_weight', last_weight='last_weight'
) }}
from seed
