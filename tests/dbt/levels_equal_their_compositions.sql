-- A level is the value of its composition over its divisor, less any level adjustment, and a weight is a member's
-- part of that value. Under an overlay this holds for the basket. An underlying is the value of its parts, each at the
-- level that its index published.
{% set from_date = audit_from() %}

with audited as ({{ audited_indices() }}),

parts as (
    select * from {{ ref('index_underlyings') }} semi join audited using (index_id) where date >= {{ from_date }}
),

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
        coalesce(own.level, exposures.basket_level, levels.level) as basket_level,
        exposures.date is null as is_rounded,
        coalesce(amounts.level_adjustment, 0) as level_adjustment
    from {{ ref('index_levels') }} as levels
    left join {{ ref('index_exposures') }} as exposures using (index_id, return_type, currency, date)
    left join (select * from parts where underlying_id is null) as own using (index_id, return_type, currency, date)
    left join (select * from {{ published(ref('ledger_levels')) }} where level_adjustment != 0) as amounts
        using (index_id, return_type, currency, date)
    where
        levels.date >= {{ from_date }}
        -- These hold no securities.
        and not coalesce(own.level is null and (
            (index_id, date) in (select (index_id, date) from parts)
            or (
                exposures.overlay = 'leverage'
                and exposures.exposure = 0
                and index_id not in (select index_id from compositions)
            )
        ), false)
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

union all
select index_id, date, concat(return_type, ' ', currency, ' has parts worth ', sum(units * level * fx_rate))
from parts
inner join {{ ref('index_exposures') }} using (index_id, return_type, currency, date)
group by index_id, return_type, currency, date, basket_level
having not coalesce(abs(sum(units * level * fx_rate) / basket_level - 1) < 1e-11, false)

-- An underlying that has run alone since may have been restated, which holds this index at its next run.
union all
select parts.index_id, parts.date, concat('it has ', parts.underlying_id, ' at ', parts.level, ', not ', levels.level)
from parts
inner join {{ ref('index_status') }} as own on parts.index_id = own.index_id
inner join {{ ref('index_status') }} as followed on parts.underlying_id = followed.index_id
left join {{ ref('index_levels') }} as levels
    on
        parts.underlying_id = levels.index_id and parts.underlying_return_type = levels.return_type
        and parts.underlying_currency = levels.currency and parts.level_date = levels.date
where
    own.run_id = followed.run_id and own.status in ('published', 'restated')
    and coalesce(parts.date > own.anchor_date, true) and not coalesce(abs(parts.level - levels.level) < 1e-9, false)
