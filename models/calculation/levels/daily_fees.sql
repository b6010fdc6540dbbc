{{ config(materialized='work_view') }}

-- The part of its value that an index with an annual fee pays on each day: ACT/365, at the rate in force that day.
select
    windows.index_id,
    days.date,
    versions.annual_fee * (days.date - days.previous_date) / 365 as fee_rate
from {{ ref('windows') }} as windows
inner join {{ ref('calculation_days') }} as days
    on windows.calendar_id = days.calendar_id and days.date > windows.from_date and days.date <= windows.next_date
inner join {{ source('definition', 'versions') }} as versions
    on windows.index_id = versions.index_id and days.date between versions.valid_from and versions.valid_to
where windows.index_id in (
    select index_id from {{ source('definition', 'versions') }}
    where annual_fee > 0
)
