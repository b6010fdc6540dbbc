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
),

dated as (
    select index_id, if(reason is null, anchor_date, last_date) as date, reason, start_date from anchored
    semi join {{ source('definition', 'indices') }} using (index_id)
    where date is not null
),

-- What the kept days were calculated with.
kept_definitions as (
    select dated.index_id, arg_max(earlier.definition, earlier.run_id) as definition
    from dated
    inner join {{ published(source('ledger', 'publications')) }} as earlier on dated.index_id = earlier.index_id
    where earlier.is_published and coalesce(earlier.anchor_date < dated.date, true)
    group by dated.index_id
),

phasing as (
    select dated.index_id
    from dated
    inner join {{ published(source('ledger', 'schedule')) }} as events on dated.index_id = events.index_id
    where events.effective_date < dated.date and dated.date <= events.phased_until
),

kept_overlays as (
    select
        index_id,
        bool_or(kind is not distinct from 'currency_hedge') as was_hedged,
        bool_or(parts is not null) as followed_indices
    from {{ published(source('ledger', 'exposures')) }}
    semi join dated using (index_id, date)
    group by index_id
)

select
    dated.*,
    kept_definitions.definition as kept_definition,
    json_extract(kept_definition, '$.underlying') as kept_underlying,
    kept_overlays.index_id is not null as had_overlay,
    kept_overlays.was_hedged,
    kept_overlays.followed_indices,
    dated.index_id in (select index_id from phasing) as is_in_a_phase
from dated
left join kept_definitions on dated.index_id = kept_definitions.index_id
left join kept_overlays on dated.index_id = kept_overlays.index_id
