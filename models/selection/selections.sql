-- Every candidate of every selection, chosen or not, with the reason.
-- noqa: disable=PRS
with due as (
    select
        events.*,
        incumbents.members
    from {{ ref('due_events') }} as events
    left join {{ ref('incumbents') }} as incumbents on events.event_id = incumbents.event_id
    where events.kind != 'review'
),

{{ select_members(
    due='due',
    candidates=ref('candidates'),
    screen_failures=ref('screen_failures'),
    field_values=ref('field_values'),
    test_results=ref('test_results')
) }}

select * from selected
