with parts as (
    select index_id, return_type, currency, date, basket_level, unnest(parts) as part
    from {{ published(ref('ledger_exposures')) }}
    semi join {{ ref('index_levels') }} using (index_id, return_type, currency, date)
)

select
    index_id,
    return_type,
    currency,
    date,
    part.underlying_id,
    part.return_type as underlying_return_type,
    part.currency as underlying_currency,
    part.units,
    part.level,
    part.fx_rate,
    part.units * (part.level * part.fx_rate) / basket_level as weight,
    part.level_date
from parts
