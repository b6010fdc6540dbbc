{{ config(materialized='work_view') }}

select * exclude (fx_source)
from {{ ref('fx_rates') }}
where fx_source = 'close'
