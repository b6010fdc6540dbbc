select
    {{ last_run_id() }} + 1 as run_id,
    verdicts.index_id,
    indices.name,
    verdicts.status,
    verdicts.is_published,
    verdicts.is_simulated,
    verdicts.restatement_reason,
    verdicts.after_date,
    verdicts.last_date,
    verdicts.resume_date,
    verdicts.resume_digest,
    indices.definition_hash,
    indices.definition,
    indices.start_date,
    indices.level_places,
    indices.share_places,
    markets.price_places,
    markets.fx_places,
    series.return_type as lead_return_type,
    series.currency as lead_currency,
    verdicts.anchor_date,
    verdicts.keeping_reason,
    verdicts.awaited_date,
    indices.divisor_places,
    indices.is_price_weighted,
    days.next_date
from {{ ref('verdicts') }} as verdicts
inner join {{ source('definition', 'indices') }} as indices on verdicts.index_id = indices.index_id
inner join {{ source('definition', 'series') }} as series on verdicts.index_id = series.index_id and series.is_lead
inner join {{ source('definition', 'markets') }} as markets on series.market_id = markets.market_id
left join {{ ref('calendar_days') }} as days
    on indices.calendar_id = days.calendar_id and verdicts.last_date = days.date
