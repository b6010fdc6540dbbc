-- What each resuming series held at the close of its resume day, as published.
select
    series.series_no,
    series.index_id,
    holdings.security_id,
    holdings.shares,
    holdings.frozen_price,
    holdings.is_spin_off
from {{ ref('windows') }} as windows
inner join {{ source('definition', 'series') }} as series on windows.index_id = series.index_id
inner join {{ published(source('ledger', 'holdings')) }} as holdings
    on
        series.index_id = holdings.index_id
        and series.return_type = holdings.return_type
        and series.currency = holdings.currency
        -- A resume day ends a period, and so every span.
        and windows.resume_date = holdings.valid_to
