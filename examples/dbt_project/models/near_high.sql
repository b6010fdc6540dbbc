select
    date,
    security_id,
    'near_high' as attribute,
    close / max(close) over (partition by security_id order by date range interval 1 year preceding) as value
from {{ source('input', 'prices') }}
