select
    market_id,
    security_id,
    date,
    price,
    fx_rate,
    fixing_fx_rate,
    close_date,
    is_insolvent
from {{ ref('quotes') }}
-- depends_on: {{ ref('priced_treatments') }}
