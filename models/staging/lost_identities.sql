-- The changes of id, and the new lives of an id, that the record has from before the inputs' first closes. They hold,
-- though the rows that caused them may have gone with the older history.
with recorded as (
    select *, lag(given_id) over (partition by security_id order by named_from) as previous_id
    from {{ published(source('ledger', 'identities')) }}
),

first_closes as (
    select security_id, min(date) as date from {{ source('input', 'prices') }}
    where security_id in (select given_id from recorded)
    group by security_id
)

select
    recorded.given_id,
    recorded.named_from,
    if(coalesce(previous.date >= recorded.named_from, true), recorded.previous_id, null) as old_id,
    if(own.date >= recorded.valid_from, nullif(recorded.valid_from, {{ beginning_of_time() }}), null) as reborn_on
from recorded
left join first_closes as previous on recorded.previous_id = previous.security_id
left join first_closes as own on recorded.given_id = own.security_id
where old_id is not null or reborn_on is not null
