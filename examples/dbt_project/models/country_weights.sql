{{ config(materialized='table') }}

select index_id, return_type, currency, date, country, sum(weight) as weight
from {{ ref('indexsmith', 'index_compositions') }}
group by all
