-- What an anchor has already published for a member whose older closes have since been dropped. It stands, since it
-- can no longer be worked out again.
select
    members.series_no,
    conversions.* exclude (index_id, return_type, currency, date, published_in, superseded_in)
from {{ ref('kept_members') }} as members
inner join {{ source('definition', 'series') }} as series on members.series_no = series.series_no
inner join {{ published(source('ledger', 'conversions')) }} as conversions
    on
        {{ same_series('series', 'conversions') }} and members.security_id = conversions.security_id
        and members.anchor_date = conversions.date
where members.first_comparable.date is distinct from members.when_set.date
