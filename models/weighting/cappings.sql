-- One call of the capping function for each selection that has caps.
with coverage as (
    {{ cap_coverage(ref('uncapped_weights'), source('definition', 'caps'), ref('field_values'), ref('test_results')) }}
),

memberships as (
    select
        event_id,
        security_id,
        list({ 'cap_no': cap_no, 'group': cap_group }) as cap_groups,
        min(label) filter (where is_unknown) as unknown_for
    from coverage
    group by all
),

caps as (
    select
        rulebook_id,
        min(label) filter (where relax_step is not null) as relaxation,
        to_json(list({
            'cap_no': cap_no,
            'label': label,
            'kind': kind,
            'limit': bound,
            'above': above,
            'from_count_share': from_count_share,
            'relax_step': relax_step,
            'relax_up_to': relax_up_to,
            'relax_if_others_fewer_than': relax_if_others_fewer_than
        } order by cap_no)) as caps
    from {{ source('definition', 'caps') }}
    group by all
),

selections as (
    select
        members.event_id,
        caps.caps,
        caps.relaxation,
        to_json(list({
            'security_id': members.security_id, 'weight': members.size, 'groups': memberships.cap_groups
        })) as members,
        min({ 'security_id': members.security_id, 'label': memberships.unknown_for })
        filter (where memberships.unknown_for is not null) as unknown
    from {{ ref('uncapped_weights') }} as members
    inner join caps on members.rulebook_id = caps.rulebook_id
    left join memberships on members.event_id = memberships.event_id and members.security_id = memberships.security_id
    group by members.event_id, caps.caps, caps.relaxation
    having count(members.size) = count(*)
)

select
    event_id,
    unknown,
    relaxation,
    {{ capping_result('cap_weights(members, caps)') }} as result
from selections
