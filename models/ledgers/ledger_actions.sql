select
    treatment_id,
    security_id,
    date,
    action_no,
    is_last,
    type,
    moves_divisor,
    lag(factor, 1, 1) over (partition by treatment_id, security_id, date order by action_no) as factor_before,
    factor,
    share_factor,
    ex_price_cash,
    opening_price,
    lost_cash,
    nullif(index_cash, 0) as index_cash,
    ex_date,
    action_id,
    holder_shares,
    holder_cash
from {{ ref('action_factors') }}
-- depends_on: {{ ref('priced_treatments') }}
