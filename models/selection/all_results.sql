-- Every test's results, for the models that come after the selection.
with subjects as (
    select distinct tests.test_id, occasions.date, securities.security_id
    from {{ comparing_tests() }} as tests
    inner join {{ ref('occasions') }} as occasions on tests.rulebook_id = occasions.rulebook_id
    cross join {{ ref('stg_securities') }} as securities
)

select * from {{ ref('test_results') }}
union all
{{ apply_tests('subjects', ref('all_values')) }}
