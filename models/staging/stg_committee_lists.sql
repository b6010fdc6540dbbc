-- Each of a committee's lists, in force from its date until the next.
select
    index_id,
    date,
    lead(date - 1, 1, date '9999-12-31') over (partition by index_id order by date) as valid_to,
    list(security_id order by security_id) as security_ids
from ({{ under_lasting_ids(source('input', 'members'), ref('identities'), 'date', 'given.index_id, given.date') }})
group by index_id, date
