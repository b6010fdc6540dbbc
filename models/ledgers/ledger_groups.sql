with members as materialized (
    select events.index_id, events.event_id, events.rulebook_id, events.selection_date, targets.security_id
    from {{ ref('target_weights') }} as targets
    inner join {{ ref('rebalances') }} as events on targets.event_id = events.event_id
    where
        events.rulebook_id in (
            select rulebook_id from {{ source('definition', 'rules') }}
            union all
            select rulebook_id from {{ source('definition', 'caps') }}
            union all
            select rulebook_id from {{ source('definition', 'step_limits') }}
        )
),

limits as (
    select
        rulebook_id,
        'cap' as kind,
        cap_no as limit_no,
        label,
        field_id,
        test_id,
        limit_field_id,
        is_share_of_field,
        bound
    from {{ source('definition', 'caps') }}
    where coalesce(field_id, test_id, limit_field_id) is not null
    union all by name
    select rulebook_id, 'count' as kind, step_no as limit_no, label, field_id, test_id
    from {{ source('definition', 'step_limits') }}
    union all by name
    select rulebook_id, 'requirement' as kind, rule_no as limit_no, name as label, test_id
    from {{ source('definition', 'rules') }}
    where role = 'requirement'
),

coverage as ({{ cap_coverage('members', 'limits', ref('all_values'), ref('all_results')) }}),

groups as (
    select
        index_id, selection_date as date, security_id, kind, limit_no, label, cap_group as group_name, is_unknown,
        bound * own_figure as own_limit
    from coverage
    union
    select
        steps.index_id,
        steps.date,
        standings.security_id,
        'trigger',
        triggers.trigger_no,
        triggers.label,
        '',
        false,
        null
    from (
        select index_id, date, event_id, rulebook_id, unnest(review.members).security_id as security_id
        from {{ ref('step_results') }} where kind = 'review'
    ) as steps
    inner join {{ ref('review_standings') }} as standings using (event_id, security_id)
    inner join {{ source('definition', 'triggers') }} as triggers
        on steps.rulebook_id = triggers.rulebook_id and list_contains(standings.triggers, triggers.trigger_no)
)

select groups.* replace (nullif(groups.group_name, '') as group_name)
from groups
inner join {{ ref('verdicts') }} as verdicts on groups.index_id = verdicts.index_id
where verdicts.is_published and groups.date > verdicts.after_date and groups.date <= verdicts.last_date
