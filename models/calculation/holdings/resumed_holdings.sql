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
        {{ same_series('series', 'holdings') }}
        -- A resume day ends a period, and so every span.
        and windows.resume_date = holdings.valid_to
