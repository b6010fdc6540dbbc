{{ config(materialized='work_view') }}

-- The securities and days for which this run has priced and adjusted afresh.
select
    treatments.treatment_id,
    priced.market_id,
    priced.security_id,
    priced.from_date,
    priced.to_date
from {{ ref('priced_securities') }} as priced
inner join {{ source('definition', 'treatments') }} as treatments on priced.market_id = treatments.market_id
