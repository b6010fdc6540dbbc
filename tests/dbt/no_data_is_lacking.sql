-- Every member has shares, a price and an FX rate, and cash has its rate.
{% set from_date = audit_from() %}

with audited as ({{ audited_indices() }})

select index_id, date, concat(security_id, ' lacks its shares, price or FX rate') as message
from {{ ref('index_compositions') }}
semi join audited using (index_id)
where date >= {{ from_date }} and not coalesce(shares >= 0 and price >= 0 and fx_rate > 0, false)

union all
select index_id, date, 'there is no cash rate'
from {{ ref('index_exposures') }}
inner join audited using (index_id)
where date >= {{ from_date }} and date > start_date and cash_weight != 0 and cash_rate is null

union all
{{ stopped_by([
    'missing_price', 'missing_fx', 'missing_tax', 'missing_rate', 'bad_value', 'bad_action', 'set_aside'
]) }}
