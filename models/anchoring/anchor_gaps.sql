-- How far the level of each series would move if its anchor's close were calculated from the converted shares and the
-- corrected prices, beside the largest difference that its hold reported.
with holds as (
    select publications.index_id, max(publications.run_id) as run_id
    from {{ published(source('ledger', 'publications')) }} as publications
    inner join {{ ref('anchors') }} as anchors on publications.index_id = anchors.index_id
    where publications.status = 'held' and publications.last_date >= anchors.date
    group by all
),

reported as (
    select index_id, return_type, currency, max(abs(new_level - old_level)) as points
    from {{ published(source('ledger', 'differences')) }}
    semi join holds using (index_id, run_id)
    group by all
),

gaps as (
    select
        series_no,
        anchor_date,
        {{ exact_sum('shares * (worth - kept_worth)') }} as value,
        first(members order by abs(members.shares * (worth - kept_worth)) desc, security_id) as largest
    from {{ ref('converted_members') }} as members
    group by series_no, anchor_date
)

select
    series.series_no,
    series.index_id,
    series.return_type,
    series.currency,
    series.is_lead,
    gaps.anchor_date,
    coalesce(overlay.level, levels.market_value / coalesce(levels.divisor, 1) - levels.level_adjustment) as kept_level,
    -- Under an overlay the basket's points count at the exposure.
    gaps.value / coalesce(levels.divisor, 1) * coalesce(overlay.level * overlay.exposure / overlay.basket_level, 1)
    * coalesce(overlay.parts[1].units, 1) as points,
    coalesce(reported.points, 0) as reported_points,
    gaps.largest
from gaps
inner join {{ source('definition', 'series') }} as series on gaps.series_no = series.series_no
inner join {{ published(source('ledger', 'levels')) }} as levels
    on {{ same_series('series', 'levels') }} and gaps.anchor_date = levels.date
left join {{ published(source('ledger', 'exposures')) }} as overlay
    on {{ same_series('series', 'overlay') }} and gaps.anchor_date = overlay.date
left join reported on {{ same_series('series', 'reported') }}
