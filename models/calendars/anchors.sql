-- The close up to which an index is never recalculated. Keeping its history anchors an index at its last day, if
-- it is held or has an error on a day already published.
with publications as ({{ latest_publications(source('ledger', 'publications')) }}
),

held as (
    select index_id
    from {{ published(source('ledger', 'publications')) }}
    group by index_id
    having arg_max(status in ('held', 'failed') and not is_published, run_id)
),

anchored as (
    select
        publications.*,
        if(
            held.index_id is null,
            null,
            coalesce(nullif(trim({{ text_var('keep_history') }}), ''), this_load.keeping_reason)
        ) as reason
    from publications
    cross join {{ source('definition', 'load') }} as this_load
    left join held on publications.index_id = held.index_id
)

select index_id, if(reason is null, anchor_date, last_date) as date, reason, start_date
from anchored
semi join {{ source('definition', 'indices') }} using (index_id)
where date is not null
