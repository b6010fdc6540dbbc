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
{% macro rank_step(n, steps, step_limits, field_values, test_results) %}
    {% set before = 'after_step_' ~ (n - 1) %}

    -- Those the previous step cut are reserves, in its order, where this step may refill from them.
    ranked_{{ n }} as (
        select
            pool.event_id,
            pool.rulebook_id,
            pool.selection_date,
            pool.security_id,
            pool.reason is not null as is_reserve,
            value.text,
            if(value.number is null, null, cast(row_number() over (
                partition by pool.event_id, is_reserve
                order by value.number is null, if(is_reserve, pool.rank, value.number * steps.direction),
                    pool.security_id
            ) as integer)) as rank
        from {{ before }} as pool
        inner join {{ steps }} as steps on pool.rulebook_id = steps.rulebook_id and steps.step_no = {{ n }}
        {{ join_reading(
            field_values, 'value', 'field_id', 'steps.field_id', 'pool.selection_date', 'pool.security_id'
        ) }}
        where
            pool.competes
            and (pool.reason is null or (steps.refills and pool.stage = 'step {{ n - 1 }}' and pool.rank is not null))
    ),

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
            count(*) filter (where not ranked.is_reserve) as pool_size,
            cast(coalesce(
                any_value(steps.keep_count),
                {{ round_half_up('any_value(steps.keep_share) * pool_size', 0) }}, pool_size
            ) as integer) as wanted,
            coalesce(list(
                { 'security_id': ranked.security_id, 'limits': coalesce(limits.limits, []) } order by ranked.rank
            ) filter (where not ranked.is_reserve and ranked.rank is not null), []) as ranking,
            coalesce(
                list(ranked.security_id order by ranked.rank)
                filter (where ranked.is_reserve and ranked.rank is not null), []
            ) as reserves
        from ranked_{{ n }} as ranked
        inner join {{ steps }} as steps on ranked.rulebook_id = steps.rulebook_id and steps.step_no = {{ n }}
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

    kept_{{ n }} as (
        select
            rankings.event_id,
            rankings.step.name,
            rankings.pool_size,
            rankings.wanted,
            coalesce(rankings.step.drops_max_per and len(walks.ids) < rankings.wanted, false) as is_relaxed,
            if(
                is_relaxed or walks.ids is null,
                list_transform(rankings.ranking, lambda entry: entry.security_id),
                walks.ids
            ) as taken_by_rank,
            (taken_by_rank || rankings.reserves)[:rankings.wanted] as security_ids,
            walks.groups
        from rankings_{{ n }} as rankings
        left join walks_{{ n }} as walks on rankings.event_id = walks.event_id
    ),

    outcomes_{{ n }} as (
        select
            ranked.event_id,
            ranked.security_id,
            kept.is_relaxed,
            kept.pool_size,
            if(ranked.is_reserve, null, ranked.rank) as rank,
            list_position(kept.security_ids, ranked.security_id) as place,
            {{ full_groups('limits.limits', 'kept.groups', 'len(kept.security_ids)') }} as full_groups,
            'ranked ' || ranked.rank || ' of ' || kept.pool_size || ' by ' || kept.name || ' (' || ranked.text
            || ')' as standing,
            case
                when place is not null and ranked.is_reserve then 'added from those cut in step {{ n - 1 }}, to reach '
                || kept.wanted
                when place is not null then standing || if(kept.is_relaxed, ', with the group limit dropped', '')
                when ranked.rank is null then 'no ' || kept.name || ' to rank by'
                when len(full_groups) > 0 and (
                    len(kept.security_ids) < kept.wanted
                    or ranked.rank < max(if(place is null or ranked.is_reserve, null, ranked.rank))
                    over (partition by ranked.event_id)
                )
                    then standing || ', but over the limit of '
                    || array_to_string(list_transform(full_groups, lambda bound: bound.group_key), ' or ')
                else standing || '; ' || len(kept.security_ids) || ' are kept'
            end as reason,
            ranked.is_reserve
        from ranked_{{ n }} as ranked
        inner join kept_{{ n }} as kept on ranked.event_id = kept.event_id
        left join limits_{{ n }} as limits
            on ranked.event_id = limits.event_id and ranked.security_id = limits.security_id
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
                coalesce(outcomes.pool_size, earlier.pool_size) as pool_size,
                earlier.is_relaxed or coalesce(outcomes.is_relaxed or outcomes.is_reserve, false) as is_relaxed
            )
        from {{ before }} as earlier
        left join outcomes_{{ n }} as outcomes
            on
                earlier.event_id = outcomes.event_id
                and earlier.security_id = outcomes.security_id
                and (outcomes.place is not null or not outcomes.is_reserve)
    )
{% endmacro %}
