-- How each review would see each security the index can hold: removed or not, and in which of its subsets. One that is
-- in none of the index's classes that day is read as on the last selection day.
with securities as (
    select
        reviews.event_id,
        reviews.rulebook_id,
        reviews.selection_date,
        reachable.security_id,
        count(classes.test_id) > 0 and not coalesce(bool_or(results.passes), false) as lacks_class,
        if(lacks_class, reviews.previous_selection_date, reviews.selection_date) as read_on
    from {{ ref('rebalances') }} as reviews
    inner join {{ ref('reachable') }} as reachable on reviews.index_id = reachable.index_id
    left join (select * from {{ source('definition', 'rules') }} where role = 'class') as classes
        on reviews.rulebook_id = classes.rulebook_id
    {{ join_reading(
        ref('all_results'), 'results', 'test_id', 'classes.test_id', 'reviews.selection_date', 'reachable.security_id'
    ) }}
    where reviews.kind = 'review' and reviews.is_in_window
    group by
        reviews.event_id, reviews.rulebook_id, reviews.selection_date, reviews.previous_selection_date,
        reachable.security_id
)

select
    securities.event_id,
    securities.security_id,
    securities.lacks_class,
    securities.read_on,
    any_value(failures.review_failure) as failure,
    list(triggers.trigger_no order by triggers.trigger_no) filter (where subset.passes) as triggers,
    bool_or(coalesce(concentrated.passes, rulebooks.concentration_test_id is null)) as is_concentrated,
    min(triggers.label || '; it has ' || subset.reading)
    filter (where triggers.test_id is not null and subset.passes is null) as unknown_for,
    any_value(tickers.given_id) as ticker
from securities
{{ join_ticker(ref('identities'), 'securities.security_id', 'securities.selection_date') }}
inner join {{ source('definition', 'rulebooks') }} as rulebooks on securities.rulebook_id = rulebooks.rulebook_id
left join {{ source('definition', 'triggers') }} as triggers on securities.rulebook_id = triggers.rulebook_id
{{ join_reading(
    ref('screen_failures'), 'failures', 'rulebook_id', 'securities.rulebook_id', 'securities.selection_date',
    'securities.security_id'
) }}
{% for name, test_id in [('subset', 'triggers.test_id'), ('concentrated', 'rulebooks.concentration_test_id')] %}
    {{ join_reading(ref('all_results'), name, 'test_id', test_id, 'securities.read_on', 'securities.security_id') }}
{% endfor %}
group by all
