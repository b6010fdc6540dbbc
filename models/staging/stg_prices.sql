{{ config(materialized='work_view') }}

-- Nothing after the run's last day may be seen.
select
    date,
    security_id,
    close,
    volume
from {{ source('input', 'prices') }}
where date <= (select until from {{ source('definition', 'load') }})
