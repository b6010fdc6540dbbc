-- Breaches of caps, counts and requirements. Missing data that leaves a requirement open is a warning.
with requirements as (
    select
        members.index_id,
        members.date,
        rules.name,
        rules.description,
        rules.share,
        count(*) as member_count,
        list(members.security_id order by members.security_id) filter (where not results.passes) as failing,
        list(members.security_id order by members.security_id) filter (where results.passes is null) as unknown
    from {{ ref('weight_sets') }} as members
    inner join {{ source('definition', 'rules') }} as rules
        on members.rulebook_id = rules.rulebook_id and rules.role = 'requirement'
    {{ join_reading(
        ref('all_results'), 'results', 'test_id', 'rules.test_id', 'members.selection_date', 'members.security_id'
    ) }}
    where members.basis = 'target' or (members.basis = 'instruction' and members.is_new and rules.share = 1)
    group by
        members.index_id,
        members.basis,
        members.date,
        members.event_id,
        rules.rule_no,
        rules.name,
        rules.description,
        rules.share
),

verdicts as (
    select
        *,
        coalesce(member_count - len(failing) < share * member_count - 1e-9, false) as is_breach,
        if(is_breach, failing, unknown) as concerned
    from requirements
)

select
    index_id,
    date,
    if(rule = 'cap' and subject in (select security_id from {{ ref('stg_securities') }}), subject, null) as security_id,
    if(basis = 'effective', 'warning', 'error') as severity,
    rule,
    case basis
        when 'instruction' then 'the instruction is refused: '
        when 'effective' then 'a decision since the selection stands, so '
        else ''
    end || 'the limit "' || label || '" is breached'
    || coalesce(' by ' || subject, '') || ', at '
    || if(is_count, printf('%.0f', value), {{ as_percent('value') }}) as message
from {{ ref('limit_readings') }}
where is_breach

union all
select
    index_id,
    date,
    if(len(concerned) = 1, concerned[1], null) as security_id,
    if(is_breach, 'error', 'warning') as severity,
    'requirement' as rule,
    {{ as_percent('share') }} || ' of members need ' || description
    || if(is_breach, '; these do not: ', '; there is no data for ') || {{ some_of('concerned') }} as message
from verdicts
where concerned is not null
