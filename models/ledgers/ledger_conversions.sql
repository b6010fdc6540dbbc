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
    if(conversions.outcome = 'new_unit', conversions.factor, conversions.growth) as factor,
    conversions.holder_shares,
    conversions.holder_cash
from {{ ref('conversions') }} as conversions
inner join {{ ref('published_series') }} as series on conversions.series_no = series.series_no
