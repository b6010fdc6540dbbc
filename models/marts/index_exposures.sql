-- depends_on: {{ ref('ledger_runs') }}
select
    overlay.index_id,
    overlay.return_type,
    overlay.currency,
    overlay.date,
    overlay.basket_level,
    overlay.volatility,
    overlay.exposure,
    if(overlay.previous_level is null, null, overlay.applied_exposure) as applied_exposure,
    if(overlay.previous_level is null, null, overlay.rate_id) as rate_id,
    if(overlay.previous_level is null, null, overlay.cash_rate) as cash_rate
from {{ published(ref('ledger_exposures')) }} as overlay
semi join (
    select * from {{ published(ref('ledger_levels')) }}
    where is_due
) as levels
    on {{ same_series('overlay', 'levels') }} and overlay.date = levels.date
