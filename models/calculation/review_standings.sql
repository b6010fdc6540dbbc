{{ config(materialized='view') }}

-- How each review would see each security the index can hold: removed or not, and in which of its subsets.
select
    reviews.event_id,
    reachable.security_id,
    any_value(failures.review_failure) as failure,
    list(triggers.trigger_no order by triggers.trigger_no) filter (where subset.passes) as triggers,
    bool_or(coalesce(concentrated.passes, rulebooks.concentration_test_id is null)) as is_concentrated,
    min(triggers.label) filter (where triggers.test_id is not null and subset.passes is null) as unknown_for
from {{ ref('rebalances') }} as reviews
inner join {{ ref('reachable') }} as reachable on reviews.index_id = reachable.index_id
inner join {{ source('definition', 'rulebooks') }} as rulebooks on reviews.rulebook_id = rulebooks.rulebook_id
left join {{ source('definition', 'triggers') }} as triggers on reviews.rulebook_id = triggers.rulebook_id
{{ join_reading(
    ref('screen_failures'),
    'failures',
    'rulebook_id',
    'reviews.rulebook_id',
    'reviews.selection_date',
    'reachable.security_id'
) }}
{{ join_reading(
    ref('test_results'), 'subset', 'test_id', 'triggers.test_id', 'reviews.selection_date', 'reachable.security_id'
) }}
{{ join_reading(
    ref('test_results'),
    'concentrated',
    'test_id',
    'rulebooks.concentration_test_id',
    'reviews.selection_date',
    'reachable.security_id'
) }}
where reviews.kind = 'review' and reviews.is_in_window
group by all
