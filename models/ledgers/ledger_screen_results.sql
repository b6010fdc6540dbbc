select
    results.test_id,
    results.date,
    results.security_id,
    results.reading,
    results.passes,
    results.passes_as_member
from {{ ref('test_results') }} as results
semi join {{ ref('screened_days') }} as screened on results.test_id = screened.test_id and results.date = screened.date
