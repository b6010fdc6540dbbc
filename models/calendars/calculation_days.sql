select
    day_no,
    calendar_id,
    date,
    previous_date
from {{ ref('calendar_days') }}
where is_open
