{#
    On a review day, tests the live weights. The outcome travels with the series until the adjustment day. It also says
    where the step's new weights come from: `takes_targets` or `takes_review`. One row a series.
#}
{% macro reviewed_series(valued, members, standings, rulebooks) %}
    with under_review as (
        select
            valued.series_no,
            rulebooks.review_rules,
            list({
                'security_id': held.security_id,
                'value': held.shares * held.price,
                'failure': standings.failure,
                'unknown_for': standings.unknown_for
            } order by held.security_id) as members,
            list({
                'security_id': held.security_id,
                'ticker': standings.ticker,
                'weight': coalesce(held.shares * held.price, 0),
                'triggers': standings.triggers,
                'is_concentrated': standings.is_concentrated
            }) filter (where standings.failure is null) as staying,
            count(standings.failure) as removals
        from {{ valued }} as valued
        inner join {{ members }} as held on valued.series_no = held.series_no
        inner join {{ standings }} as standings
            on valued.event_id = standings.event_id and held.security_id = standings.security_id
        inner join {{ rulebooks }} as rulebooks on valued.rulebook_id = rulebooks.rulebook_id
        where valued.kind = 'review' and held.frozen_price is null and not held.is_insolvent
        group by valued.series_no, rulebooks.review_rules
    ),

    reviewed as materialized (
        select *, {{ capping_result('review_weights(to_json(coalesce(staying, [])), review_rules)') }} as result
        from under_review
    )

    select
        valued.* replace (
            if(valued.kind = 'review', {
                'is_active': reviewed.removals > 0 or len(reviewed.result.fired) > 0,
                'members': reviewed.members,
                'weights': reviewed.result.weights,
                'fired': reviewed.result.fired,
                'error': reviewed.result.error
            }, valued.review) as review,
            -- Removals alone fix nobody anew, so those who stay take the value.
            if(valued.spread = 'scale' and valued.kind = 'adjustment' and coalesce(len(valued.review.fired), 0) = 0,
                'pro_rata', valued.spread) as spread
        ),
        valued.kind in ('start', 'rebalance', 'reweighting') and not valued.takes_over as takes_targets,
        valued.kind = 'adjustment' and coalesce(len(valued.review.fired), 0) > 0 as takes_review,
        coalesce(list_transform(
            list_filter(valued.review.members, lambda member: member.failure is not null),
            lambda member: member.security_id
        ), []) as removed_ids,
        -- Under the divisor formula, shares are fixed from the fixing day's market value.
        coalesce(valued.spread = 'divisor' and valued.fixing_date < valued.date, false) as takes_fixed_value
    from {{ valued }} as valued
    left join reviewed on valued.series_no = reviewed.series_no
{% endmacro %}
