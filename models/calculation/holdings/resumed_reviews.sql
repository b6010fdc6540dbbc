-- The published review that a series is still to carry out, when it goes on from an anchor.
select
    series.series_no,
    series.index_id,
    {
        'is_active': bool_or(reviews.is_active),
        'members': list({
            'security_id': reviews.security_id, 'value': reviews.live_weight, 'failure': reviews.removal,
            'unknown_for': cast(null as varchar)
        } order by reviews.security_id),
        'weights': list({
            'security_id': reviews.security_id, 'weight': reviews.target_weight, 'bound_by': reviews.bound_by
        } order by reviews.security_id) filter (where reviews.target_weight is not null),
        'fired': coalesce(string_split(any_value(reviews.triggers), '; '), []),
        'error': cast(null as varchar)
    } as review
from {{ ref('windows') }} as windows
inner join {{ source('definition', 'series') }} as series on windows.index_id = series.index_id
inner join {{ ref('rebalances') }} as events
    on
        windows.index_id = events.index_id and windows.resume_date between events.selection_date
        and events.effective_date
inner join {{ published(source('ledger', 'reviews')) }} as reviews
    on {{ same_series('series', 'reviews') }} and events.selection_date = reviews.review_date
where events.kind = 'review'
group by series.series_no, series.index_id
