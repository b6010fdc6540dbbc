-- depends_on: {{ ref('ledger_runs') }}
select
    overlay.index_id,
    overlay.return_type,
    overlay.currency,
    overlay.date,
    overlay.basket_level,
    overlay.volatility,
    overlay.exposure,
    case when overlay.previous_level is not null then overlay.applied_exposure end as applied_exposure,
    case when overlay.previous_level is not null then overlay.rate_id end as rate_id,
    case when overlay.previous_level is not null then overlay.cash_rate end as cash_rate,
    coalesce(overlay.kind, 'volatility_target') as overlay,
    case
        when overlay.previous_level is not null then coalesce(overlay.cash_weight, 1 - overlay.applied_exposure)
    end as cash_weight
from {{ published(ref('ledger_exposures')) }} as overlay
semi join (
    select * from {{ published(ref('ledger_levels')) }}
    where is_due
) as levels
    on {{ same_series('overlay', 'levels') }} and overlay.date = levels.date
