{{ config(materialized='work_view') }}

-- The levels this run would publish.
select series.index_id, series.return_type, series.currency, levels.date, levels.level
from {{ ref('levels') }} as levels
inner join {{ source('definition', 'series') }} as series on levels.series_no = series.series_no
where levels.is_due
