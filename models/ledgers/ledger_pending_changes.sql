select
    series.index_id,
    series.return_type,
    series.currency,
    events.selection_date,
    changes.chosen_security_id,
    changes.fixed_security_id,
    changes.security_id,
    changes.growth,
    changes.has_left,
    changes.is_merged,
    changes.valid_from,
    changes.valid_to,
    changes.target_weight
from {{ ref('pending_changes') }} as changes
inner join {{ ref('rebalances') }} as events on changes.event_id = events.event_id
inner join {{ ref('published_series') }} as series on changes.series_no = series.series_no
where
    events.kind != 'start' and events.selection_date >= series.pending_from
    and changes.valid_from <= series.last_date
