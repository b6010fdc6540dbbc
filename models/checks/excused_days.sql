-- On a disrupted day, or one whose level is set, missing or repeated closes are no news.
select index_id, date from {{ source('input', 'disruptions') }}
union all
select index_id, date from {{ source('input', 'overrides') }}
where security_id is null
