-- Each test on each security, once for all the indices that share it.
with conditions as (select * from {{ source('definition', 'conditions') }} where not compares_candidates),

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
)

{{ apply_tests('subjects', ref('field_values')) }}
