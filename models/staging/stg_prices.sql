{{ config(materialized='work_view') }}

-- Nothing after the run's last day may be seen.
select
    date,
    security_id,
    close,
    volume
from ({{ under_lasting_ids(source('input', 'prices'), ref('identities'), 'date', 'given.date') }})
where date <= (select until from {{ source('definition', 'load') }})
