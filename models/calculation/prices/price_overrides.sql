-- The prices that a committee has set for one index and day.
select * from ({{ under_lasting_ids(
    source('input', 'overrides'), ref('identities'), 'date', 'given.index_id, given.date'
) }})
where security_id is not null
