-- Which securities to price in which market, and over which days. A merger's terms need the acquirer's price too.
with spans as (
    select
        windows.index_id,
        windows.next_date,
        least(windows.from_date, min(least(events.selection_date, events.fixing_date))) as from_date
    from {{ ref('windows') }} as windows
    left join {{ ref('rebalances') }} as events on windows.index_id = events.index_id and events.is_in_window
    group by windows.index_id, windows.next_date, windows.from_date
),

securities as (
    select * from {{ ref('reachable') }}
    union all
    select exits.index_id, exits.other_security_id
    from {{ ref('exits') }} as exits
    semi join {{ ref('reachable') }} as reachable
        on exits.index_id = reachable.index_id and exits.security_id = reachable.security_id
    where exits.ratio is not null
)

select
    series.market_id,
    securities.security_id,
    min(spans.from_date) as from_date,
    max(spans.next_date) as to_date,
    cast(row_number() over (order by series.market_id, securities.security_id) as integer) as listing_no
from securities
inner join spans on securities.index_id = spans.index_id
inner join {{ source('definition', 'series') }} as series on securities.index_id = series.index_id
group by series.market_id, securities.security_id
