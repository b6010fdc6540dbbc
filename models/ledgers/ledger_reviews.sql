with members as (
    select
        series_no,
        event_id,
        date,
        review.is_active,
        review.fired,
        review.weights,
        list_sum(list_transform(review.members, lambda member: member.value)) as total_value,
        unnest(review.members, recursive := true)
    from {{ ref('step_results') }}
    where kind = 'review'
)

select
    series.index_id,
    series.return_type,
    series.currency,
    members.date as review_date,
    events.fixing_date,
    events.effective_date,
    members.is_active,
    nullif(array_to_string(members.fired, '; '), '') as triggers,
    members.security_id,
    members.failure as removal,
    members.value / members.total_value as live_weight,
    list_filter(members.weights, lambda reset: reset.security_id = members.security_id)[1].weight as target_weight,
    list_filter(members.weights, lambda reset: reset.security_id = members.security_id)[1].bound_by as bound_by
from members
inner join {{ ref('rebalances') }} as events on members.event_id = events.event_id
inner join {{ ref('published_series') }} as series on members.series_no = series.series_no
where members.date <= series.last_date
