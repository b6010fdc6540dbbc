{# Those of a name's `limits` that have no room left, given the groups of the names taken and the count aimed at. #}
{% macro full_groups(limits, groups, count) -%}
    list_filter(
        {{ limits }},
        lambda bound: len(list_filter({{ groups }}, lambda used: used = bound.group_key))
        >= coalesce(bound.max_count, floor(bound.max_share * {{ count }} + 1e-9))
    )
{%- endmacro %}


{# Walks down a ranking and takes up to `count` names, skipping those whose group is full. #}
{% macro walk_ranking(ranking, count) -%}
    list_reduce(
        {{ ranking }},
        lambda taken, entry: if(
            len(taken.ids) < {{ count }} and len({{ full_groups('entry.limits', 'taken.groups', count) }}) = 0,
            {
                'ids': list_append(taken.ids, entry.security_id),
                'groups': taken.groups || list_transform(entry.limits, lambda bound: bound.group_key)
            },
            taken
        ),
        { 'ids': cast([] as varchar[]), 'groups': cast([] as varchar[]) }
    )
{%- endmacro %}


{# One ranking: from `after_step_<n-1>` to `after_step_<n>`. #}
{% macro rank_step(n, steps, step_limits, fields, identities, field_values, test_results) %}
    {% set before = 'after_step_' ~ (n - 1) %}

    -- Those the previous step cut are reserves, in its order, where this step may refill from them.
    by_rank_{{ n }} as (
        select
            pool.event_id,
            pool.rulebook_id,
            pool.selection_date,
            pool.security_id,
            pool.is_member,
            pool.reason is not null as is_reserve,
            steps.buffer_enter,
            steps.buffer_stay,
            steps.keep_count,
            steps.cover_share,
            steps.cover_field_id,
            steps.cover_group_id,
            count(*) over (partition by pool.event_id, is_reserve) as competitors,
            coalesce(value.text, 'missing') as text,
            if(value.number is null and not steps.keeps_missing, null, cast(row_number() over (
                partition by pool.event_id, is_reserve
                order by value.number is null, if(is_reserve, pool.rank, value.number * steps.direction),
                    {{ ticker('pool.security_id') }}, pool.security_id
            ) as integer)) as rank
        from {{ before }} as pool
        inner join {{ steps }} as steps on pool.rulebook_id = steps.rulebook_id and steps.step_no = {{ n }}
        {{ join_reading(
            field_values, 'value', 'field_id', 'steps.field_id', 'pool.selection_date', 'pool.security_id'
        ) }}
        {{ join_ticker(identities, 'pool.security_id', 'pool.selection_date') }}
        where
            pool.competes
            and (pool.reason is null or (steps.refills and pool.stage = 'step {{ n - 1 }}' and pool.rank is not null))
    ),

    {{ buffer_and_cover(n, field_values) }},

    limits_{{ n }} as (
        select
            ranked.event_id,
            ranked.security_id,
            list({
                'group_key': limits.label
                || if(limits.field_id is null, '', ' (' || coalesce(grouped.text, 'missing') || ')'),
                'max_count': if(grouped.text is null, limits.max_count * 0, limits.max_count),
                'max_share': limits.max_share
            } order by limits.label) as limits
        from ranked_{{ n }} as ranked
        inner join {{ step_limits }} as limits on ranked.rulebook_id = limits.rulebook_id and limits.step_no = {{ n }}
        {{ join_reading(
            field_values, 'grouped', 'field_id', 'limits.field_id', 'ranked.selection_date', 'ranked.security_id'
        ) }}
        {{ join_reading(
            test_results, 'subset', 'test_id', 'limits.test_id', 'ranked.selection_date', 'ranked.security_id'
        ) }}
        where not ranked.is_reserve and (limits.field_id is not null or subset.passes)
        group by all
    ),

    rankings_{{ n }} as (
        select
            ranked.event_id,
            any_value(steps) as step,
            any_value(fields.hint) as hint,
            count(*) filter (where not ranked.is_reserve) as pool_size,
            cast(coalesce(
                any_value(steps.keep_count),
                {{ round_half_up('any_value(steps.keep_share) * pool_size', 0) }}, pool_size
            ) as integer) as wanted,
            coalesce(list(
                { 'security_id': ranked.security_id, 'limits': coalesce(limits.limits, []) }
                order by ranked.tier, ranked.rank
            ) filter (where not ranked.is_reserve and ranked.rank is not null and ranked.is_covered), []) as ranking,
            coalesce(
                list(ranked.security_id order by ranked.rank)
                filter (where ranked.is_reserve and ranked.rank is not null), []
            ) as reserves
        from ranked_{{ n }} as ranked
        inner join {{ steps }} as steps on ranked.rulebook_id = steps.rulebook_id and steps.step_no = {{ n }}
        inner join {{ fields }} as fields on steps.field_id = fields.field_id
        left join limits_{{ n }} as limits
            on ranked.event_id = limits.event_id and ranked.security_id = limits.security_id
        group by ranked.event_id
    ),

    -- A limit that is a share of the count has to be tried at every count.
    walks_{{ n }} as (
        select
            event_id,
            unnest(arg_max(walk, count) filter (where len(walk.ids) = count or not has_max_share))
        from (
            select *, {{ walk_ranking('ranking', 'count') }} as walk
            from (
                select
                    event_id,
                    ranking,
                    step.has_max_share,
                    unnest(if(step.has_max_share, generate_series(0, least(wanted, len(ranking))), [wanted])) as count
                from rankings_{{ n }}
                where step.has_max_per or step.has_max_share
            )
        )
        group by event_id
    ),

    kept_{{ n }} as materialized (
        select
            rankings.event_id,
            rankings.step.name,
            rankings.step.cover_label,
            rankings.hint,
            rankings.pool_size,
            coalesce(rankings.step.drops_max_per and len(walks.ids) < rankings.wanted, false) as is_relaxed,
            list_transform(rankings.ranking, lambda entry: entry.security_id) as ranked_ids,
            (if(is_relaxed or walks.ids is null, ranked_ids, walks.ids) || rankings.reserves)[:rankings.wanted]
                as security_ids,
            len(security_ids) as kept_count,
            -- Only a name that the walk reached can have been stopped by a limit.
            if(kept_count < rankings.wanted, null, security_ids[-1]) as last_reached_id,
            list_transform(
                {{ full_groups(
                    'list_distinct(flatten(list_transform(rankings.ranking, lambda entry: entry.limits)))',
                    'walks.groups',
                    'len(walks.ids)'
                ) }},
                lambda full_group: full_group.group_key
            ) as full_groups
        from rankings_{{ n }} as rankings
        left join walks_{{ n }} as walks on rankings.event_id = walks.event_id
    ),

    places_{{ n }} as (
        select event_id, unnest(security_ids) as security_id, generate_subscripts(security_ids, 1) as place
        from kept_{{ n }}
    ),

    outcomes_{{ n }} as (
        select
            ranked.event_id,
            ranked.security_id,
            ranked.is_reserve,
            kept.is_relaxed,
            if(places.place is null, null, cast(row_number() over (
                partition by ranked.event_id, places.place is null order by ranked.is_reserve, ranked.rank
            ) as integer)) as place,
            if(ranked.is_reserve, null, ranked.rank) as rank,
            list_sort(list_intersect(list_transform(limits.limits, lambda bound: bound.group_key), kept.full_groups))
                as stopped_by,
            'ranked ' || ranked.rank || ' of ' || kept.pool_size || ' by ' || kept.name || ' (' || ranked.text || ')'
                as standing,
            case
                when places.place is not null and ranked.is_reserve
                    then 'added from those cut in step {{ n - 1 }}, to reach ' || kept.kept_count
                when places.place is not null
                    then standing || if(
                        ranked.tier = 2
                        and coalesce(ranked.covered >= ranked.cover_share, ranked.rank > kept.kept_count),
                        ', and stays as a member within the buffer', ''
                    ) || if(kept.is_relaxed, ', with the group limit dropped', '')
                when ranked.rank is null then 'no ' || kept.name || ' to rank by' || kept.hint
                when
                    len(stopped_by) > 0 and not kept.is_relaxed
                    and (reached.rank is null or (ranked.tier, ranked.rank) <= (reached.tier, reached.rank))
                    then standing || ', but over the limit of ' || array_to_string(stopped_by, ' and ')
                when ranked.cover_share is not null and ranked.size is null
                    then standing || ', but has no ' || kept.cover_label || ' to count'
                else standing || if(
                    ranked.is_covered,
                    '; ' || kept.kept_count || ' are kept',
                    '; those kept cover ' || {{ as_percent('ranked.cover_share') }} || ' of ' || kept.cover_label
                    || coalesce(' (' || nullif(ranked.cover_group, '') || ')', '')
                ) || if(ranked.buffer_stay is not null and ranked.tier = 3, ', members within the buffer first', '')
            end as reason
        from ranked_{{ n }} as ranked
        inner join kept_{{ n }} as kept on ranked.event_id = kept.event_id
        left join ranked_{{ n }} as reached
            on kept.event_id = reached.event_id and kept.last_reached_id = reached.security_id
        left join places_{{ n }} as places
            on ranked.event_id = places.event_id and ranked.security_id = places.security_id
        left join limits_{{ n }} as limits
            on ranked.event_id = limits.event_id and ranked.security_id = limits.security_id
        where places.place is not null or not ranked.is_reserve
    ),

    after_step_{{ n }} as (
        select
            earlier.* replace (
                if(
                    outcomes.event_id is null, earlier.reason, if(outcomes.place is null, outcomes.reason, null)
                ) as reason,
                if(outcomes.event_id is null, earlier.stage, if(outcomes.place is null, 'step {{ n }}', null)) as stage,
                if(outcomes.event_id is null, earlier.merit, outcomes.reason) as merit,
                if(outcomes.event_id is null, earlier.rank, outcomes.rank) as rank,
                if(outcomes.event_id is null, earlier.place, outcomes.place) as place,
                earlier.is_relaxed or coalesce(outcomes.is_relaxed or outcomes.is_reserve, false) as is_relaxed
            )
        from {{ before }} as earlier
        left join outcomes_{{ n }} as outcomes
            on earlier.event_id = outcomes.event_id and earlier.security_id = outcomes.security_id
    )
{% endmacro %}
