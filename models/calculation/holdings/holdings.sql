{{ config(materialized='work_view') }}
-- The shares of every series, step by step.
select * from {{ ref('holdings_lane_1') }}
union all
select * from {{ ref('holdings_lane_2') }}
