select distinct
    rulebook_id,
    rule_no,
    name,
    description,
    test_id,
    exempts_members,
    exempts_ipos
from {{ ref('screened_days') }}
