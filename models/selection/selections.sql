{{ config(tags='shaped') }}

-- Every candidate of every selection, chosen or not, with the reason.
-- noqa: disable=PRS
with due as (
    select
        events.*,
        incumbents.decisions,
        incumbents.member_themes,
        if(events.reads_members, incumbents.members, null) as members
    from {{ ref('due_events') }} as events
    left join {{ ref('incumbents') }} as incumbents on events.event_id = incumbents.event_id
    where events.kind != 'review'
),

{{ select_members(
    due='due',
    kept=ref('kept_selections'),
    identities=ref('identities'),
    listed_identities=ref('listed_identities'),
    committee_lists=ref('stg_committee_lists'),
    securities=ref('stg_securities'),
    screen_failures=ref('screen_failures'),
    field_values=ref('field_values'),
    test_results=ref('test_results')
) }}

select * from selected
