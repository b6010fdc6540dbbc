-- A review must leave weights that add up and would fire none of its triggers.
with reviews as (
    select * from {{ ref('step_results') }}
    where kind = 'review'
),

weights as (
    select series_no, event_id, index_id, date, rulebook_id, unnest(review.weights, recursive := true)
    from reviews
),

readings as (
    select
        weights.index_id,
        weights.date,
        triggers.label,
        triggers.above,
        if(
            triggers.test_id is null,
            max(weights.weight),
            sum(weights.weight) filter (where list_contains(standings.triggers, triggers.trigger_no))
        ) as value
    from weights
    inner join {{ source('definition', 'triggers') }} as triggers on weights.rulebook_id = triggers.rulebook_id
    inner join {{ ref('review_standings') }} as standings using (event_id, security_id)
    group by weights.series_no, weights.index_id, weights.date, triggers.label, triggers.above, triggers.test_id
),

-- A name that leaves or merges after a reset lifts the others again.
disturbed as (
    select series_no, step_no, index_id, date, event_id, market_id, value_after
    from {{ ref('step_results') }} as steps
    semi join (
        select changes.series_no, changes.event_id
        from {{ ref('pending_changes') }} as changes
        inner join weights
            on
                changes.series_no = weights.series_no and changes.event_id = weights.event_id
                and changes.chosen_security_id = weights.security_id
        where changes.has_left or changes.security_id != changes.chosen_security_id
    ) using (series_no, event_id)
    semi join (select * from reviews where len(review.fired) > 0) using (series_no, event_id)
    where steps.kind = 'adjustment'
),

later_readings as (
    select
        disturbed.index_id,
        disturbed.date,
        triggers.label,
        triggers.above,
        sum(holdings.shares_after * coalesce(holdings.frozen_price, quotes.price) * quotes.fx_rate)
        / any_value(disturbed.value_after) as value
    from disturbed
    inner join {{ ref('holdings') }} as holdings using (series_no, step_no)
    inner join {{ ref('step_quotes') }} as quotes using (market_id, date, security_id)
    inner join {{ ref('review_standings') }} as standings using (event_id, security_id)
    inner join {{ ref('rebalances') }} as events on disturbed.event_id = events.event_id
    inner join {{ source('definition', 'triggers') }} as triggers on events.rulebook_id = triggers.rulebook_id
    where triggers.test_id is null or list_contains(standings.triggers, triggers.trigger_no)
    group by
        disturbed.series_no, disturbed.index_id, disturbed.date, triggers.label, triggers.above,
        if(triggers.test_id is null, holdings.security_id, null)
),

members as (select index_id, date, unnest(review.members) as member from reviews)

select
    index_id,
    date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'review' as rule,
    'the review fails: ' || review.error as message
from reviews
where review.error is not null

union all
select
    index_id,
    date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'review' as rule,
    'after the review, "' || label || '" still holds, at ' || {{ as_percent('value') }} as message
from readings
where value > above + 1e-9

union all
select
    index_id,
    date,
    member.security_id,
    'error' as severity,
    'bad_value' as rule,
    {{ lack_of_group('member.security_id', 'member.unknown_for') }} as message
from members
where member.unknown_for is not null and member.failure is null

union all
select
    weights.index_id,
    weights.date,
    weights.security_id,
    'warning' as severity,
    'unmatched_value' as rule,
    weights.security_id || ' is in none of the classes, so the review reads its subsets as of ' || standings.read_on
        as message
from weights
inner join {{ ref('review_standings') }} as standings using (event_id, security_id)
where standings.lacks_class

union all
select
    index_id,
    date,
    cast(null as varchar) as security_id,
    'warning' as severity,
    'cap' as rule,
    'a decision since the review stands, so "' || label || '" holds again, at ' || {{ as_percent('max(value)') }}
        as message
from later_readings
where value > above + 1e-9
group by index_id, date, label
