-- Each test on each security, once for all the indices that share it. A test passes when all conditions of one of its
-- alternatives do. It is null when a missing value leaves it open.
with conditions as (select * from {{ source('definition', 'conditions') }}),

tests as (
    select rulebook_id, test_id from {{ source('definition', 'rules') }}
    where role != 'monitor'
    union
    select rulebook_id, test_id from {{ source('definition', 'caps') }}
    union
    select rulebook_id, test_id from {{ source('definition', 'triggers') }}
    union
    select rulebook_id, concentration_test_id from {{ source('definition', 'rulebooks') }}
),

due as (
    select distinct
        conditions.test_id,
        conditions.field_id,
        conditions.passes_when_blank,
        occasions.date
    from {{ ref('occasions') }} as occasions
    inner join tests on occasions.rulebook_id = tests.rulebook_id
    inner join conditions on tests.test_id = conditions.test_id
),

subjects as (
    select due.test_id, due.date, securities.security_id
    from (
        select distinct test_id, date from due
        where not passes_when_blank
    ) as due
    cross join {{ ref('stg_securities') }} as securities
    union all
    select distinct due.test_id, due.date, field_values.security_id
    from due
    inner join {{ ref('field_values') }} as field_values
        on due.field_id = field_values.field_id and due.date = field_values.date
    where due.passes_when_blank
),

alternatives as (
    select
        subjects.*,
        conditions.alternative_no,
        min({{ condition_outcome('conditions', 'field_values', 'limits') }}) as outcome,
        min(if(conditions.exempts_members, 2, {{ condition_outcome('conditions', 'field_values', 'member_limits') }}))
            as member_outcome,
        bool_or(field_values.text is null and conditions.if_missing = 'error') as lacks_required_value,
        list(fields.name || ' ' || coalesce(field_values.text, 'missing' || fields.hint)) as readings
    from subjects
    inner join conditions on subjects.test_id = conditions.test_id
    inner join {{ source('definition', 'fields') }} as fields on conditions.field_id = fields.field_id
    left join {{ ref('field_values') }} as field_values
        on
            conditions.field_id = field_values.field_id
            and subjects.date = field_values.date
            and subjects.security_id = field_values.security_id
    group by all
)

select
    test_id,
    date,
    security_id,
    nullif(max(outcome), 1) = 2 as passes,
    nullif(max(member_outcome), 1) = 2 as passes_as_member,
    bool_or(lacks_required_value) as lacks_required_value,
    array_to_string(list_sort(list_distinct(flatten(list(readings)))), ', ') as reading
from alternatives
group by all
