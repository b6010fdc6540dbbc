-- A level is the value of its composition over its divisor, less any level adjustment, and a weight is a member's
-- part of that value. Under a volatility target this holds for the basket.
{% set from_date = audit_from() %}

with audited as ({{ audited_indices() }}),

compositions as (
    select
        index_id,
        return_type,
        currency,
        date,
        sum(shares * price * fx_rate) as value,
        -- Each member's value over its weight gives the whole again.
        min(shares * price * fx_rate / nullif(weight, 0)) as least_whole,
        max(shares * price * fx_rate / nullif(weight, 0)) as greatest_whole
    from {{ ref('index_compositions') }}
    where date >= {{ from_date }}
    group by all
),

levels as (
    select
        levels.*,
        coalesce(exposures.basket_level, levels.level) as basket_level,
        exposures.date is null as is_rounded,
        coalesce(amounts.level_adjustment, 0) as level_adjustment
    from {{ ref('index_levels') }} as levels
    left join {{ ref('index_exposures') }} as exposures using (index_id, return_type, currency, date)
    left join (select * from {{ published(ref('ledger_levels')) }} where level_adjustment != 0) as amounts
        using (index_id, return_type, currency, date)
    where levels.date >= {{ from_date }}
),

compared as (
    select *, value / coalesce(divisor, 1) - level_adjustment as recalculated
    from levels
    full join compositions using (index_id, return_type, currency, date)
    inner join audited using (index_id)
    anti join (select * from {{ source('input', 'overrides') }} where security_id is null) using (index_id, date)
)

select
    index_id,
    date,
    concat(return_type, ' ', currency, ' is at ', basket_level, ', and its composition gives ', recalculated) as message
from compared
where
    recalculated is null or basket_level is null
    or abs(recalculated - basket_level) > if(is_rounded, last_digit / 2, 0) + 1e-11 * (1 + abs(recalculated))
    or greatest(greatest_whole / value, value / least_whole) > 1 + 1e-9
