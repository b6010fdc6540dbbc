select
    series.index_id,
    series.return_type,
    series.currency,
    series.after_date as date,
    conversions.security_id,
    conversions.outcome,
    conversions.type,
    conversions.ex_date,
    conversions.action_id,
    conversions.applied_on,
    conversions.moved_to,
    cast(conversions.action_no as integer) as action_no,
    conversions.factor,
    conversions.cash,
    conversions.growth,
    conversions.holder_shares,
    conversions.holder_cash,
    conversions.spun_off_id,
    conversions.spun_off_ratio
from {{ ref('conversions') }} as conversions
inner join {{ ref('published_series') }} as series on conversions.series_no = series.series_no
