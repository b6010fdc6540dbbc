-- Each change that is put down to an instruction had one, and a member that was removed or replaced has no shares left.
{% set from_date = audit_from() %}

with audited as (select * from ({{ audited_indices() }}) where status in ('published', 'restated', 'ended')
),

given_orders as (
    select index_id, date, action, security_id, action in ('remove', 'replace') as leaves
    from {{ source('input', 'instructions') }}
    union all
    select index_id, date, action, other_security_id, false from {{ source('input', 'instructions') }}
),

shown_changes as (
    select * from {{ ref('index_adjustments') }}
    inner join (select index_id, defined_from from audited) using (index_id)
    where date >= defined_from and cause in ('remove', 'replace', 'weight', 'add') and date >= {{ from_date }}
),

orders as ({{ audited_by_lasting_id('given_orders') }}),

changes as ({{ audited_by_lasting_id('shown_changes') }})

select
    changes.index_id, changes.date, concat('the ', cause, ' of ', changes.security_id, ' follows no instruction')
        as message
from changes
anti join orders
    on
        changes.index_id = orders.index_id and changes.security_id = orders.security_id
        and changes.cause = orders.action and changes.date >= orders.date
        and (not orders.leaves or changes.shares_after = 0)

union all
{{ stopped_by(['instruction']) }}
