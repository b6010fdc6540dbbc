-- What the anchors before a series' latest one did about actions and units.
select series.series_no, conversions.* exclude (published_in, superseded_in)
from {{ published(source('ledger', 'conversions')) }} as conversions
inner join {{ ref('anchors') }} as anchors on conversions.index_id = anchors.index_id
inner join {{ source('definition', 'series') }} as series on {{ same_series('conversions', 'series') }}
where conversions.date < anchors.date
