with hedges as (
    select index_id, return_type, currency, date, unnest(hedges) as hedge
    from {{ published(ref('ledger_exposures')) }}
    semi join {{ ref('index_levels') }} using (index_id, return_type, currency, date)
)

select
    index_id,
    return_type,
    currency,
    date,
    hedge.currency as hedged_currency,
    hedge.sold_on,
    hedge.hedged_weight,
    hedge.first_spot,
    hedge.first_forward,
    hedge.spot,
    hedge.spot + hedge.premium * hedge.month_left as forward,
    {{ hedge_gain('hedge', 'hedge.spot') }} as gain
from hedges
