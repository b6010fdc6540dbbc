-- The published shares, up to the anchor, of each series that goes on from its anchor in this run.
select
    series.series_no,
    anchors.date as anchor_date,
    anchors.start_date,
    holdings.* exclude (published_in, superseded_in) replace (least(holdings.valid_to, anchors.date) as valid_to)
from {{ ref('anchors') }} as anchors
inner join {{ ref('windows') }} as windows on anchors.index_id = windows.index_id and anchors.date = windows.resume_date
inner join {{ source('definition', 'series') }} as series on anchors.index_id = series.index_id
inner join {{ published(source('ledger', 'holdings')) }} as holdings on {{ same_series('series', 'holdings') }}
where holdings.valid_from <= anchors.date
