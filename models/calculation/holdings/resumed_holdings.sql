-- What each series goes on from: its published shares at the close of its resume day, or those it is taken over with.
-- An anchor can fall within a phased rebalance, whose weights go on too.
with phasing as (
    select changes.*
    from {{ published(source('ledger', 'share_changes')) }} as changes
    inner join {{ ref('windows') }} as windows on changes.index_id = windows.index_id
    where
        changes.index_id in (select index_id from {{ ref('anchors') }})
        and changes.date > windows.resume_date - 366
        and changes.date <= windows.resume_date - cast(changes.phase < {{ phase('open_exits') }} as integer)
    qualify row_number() over (
        partition by changes.index_id, changes.return_type, changes.currency, changes.security_id
        order by changes.date desc, changes.phase < {{ phase('open_exits') }} desc, changes.phase desc
    ) = 1
)

select
    series.series_no,
    series.index_id,
    coalesce(ids.security_id, holdings.security_id) as security_id,
    -- An index that has given up its divisor takes it into its shares.
    holdings.shares / if(indices.formula = 'standard', coalesce(levels.divisor, 1), 1) as shares,
    holdings.frozen_price,
    holdings.is_spin_off,
    phasing.first_weight,
    phasing.last_weight
from {{ ref('windows') }} as windows
inner join {{ source('definition', 'indices') }} as indices on windows.index_id = indices.index_id
inner join {{ source('definition', 'series') }} as series on windows.index_id = series.index_id
inner join {{ published(source('ledger', 'levels')) }} as levels
    on {{ same_series('series', 'levels') }} and windows.resume_date = levels.date
inner join {{ published(source('ledger', 'holdings')) }} as holdings
    on
        {{ same_series('series', 'holdings') }}
        and levels.period_date = holdings.period_date
        and levels.date between holdings.valid_from and holdings.valid_to
{{ join_lasting_id(ref('identities'), 'ids', 'holdings.security_id', 'windows.resume_date') }}
left join phasing on {{ same_series('series', 'phasing') }} and holdings.security_id = phasing.security_id

union all by name
select
    series.series_no,
    series.index_id,
    coalesce(ids.security_id, given.security_id) as security_id,
    given.shares,
    false as is_spin_off
from {{ source('definition', 'start_shares') }} as given
inner join {{ ref('windows') }} as windows on given.index_id = windows.index_id and windows.resume_date is null
inner join {{ source('definition', 'series') }} as series on given.index_id = series.index_id
{{ join_identity(ref('identities'), 'ids', 'given.security_id', 'windows.first_date') }}
