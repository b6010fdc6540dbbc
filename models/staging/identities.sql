-- Which security an id stands for on a date, and what that security is called from `named_from` to `named_to`.
-- An id begins a new life with its first new `securities` row, or change into it, after an exit or a change out of it.
with recursive listed_changes as (
    select security_id as old_id, other_security_id as new_id, ex_date as date
    from {{ source('input', 'corporate_actions') }}
    where type = 'id_change'
),

changes as (
    select * from listed_changes
    union all
    select old_id, given_id, named_from from {{ ref('lost_identities') }}
    where
        old_id not in (select old_id from listed_changes) and old_id is not null
        and given_id not in (select new_id from listed_changes)
),

ends as (
    select security_id as given_id, ex_date + 1 as free_from, false as is_renaming
    from {{ source('input', 'corporate_actions') }}
    where type in (select type from {{ ref('action_types') }} where ends_listing)
    union all
    select old_id, date, true from changes
),

starts as (
    select security_id as given_id, valid_from, valid_from as counts_from from {{ source('input', 'securities') }}
    union all
    select new_id, date, date + 1 from changes
),

rebirths as (
    select ends.given_id, ends.is_renaming, min(starts.valid_from) as valid_from
    from ends
    inner join starts on ends.given_id = starts.given_id and ends.free_from <= starts.counts_from
    group by ends.given_id, ends.free_from, ends.is_renaming
    union all
    select given_id, false, reborn_on from {{ ref('lost_identities') }}
    where reborn_on is not null
),

lives as (
    select
        given_id,
        valid_from,
        lead(valid_from - 1, 1, date '9999-12-31') over (partition by given_id order by valid_from) as valid_to,
        bool_or(is_renaming) as follows_renaming
    from (
        select * from rebirths
        union all
        select given_id, false, {{ beginning_of_time() }}
        from (
            select given_id from rebirths
            union
            select unnest([old_id, new_id]) from changes
        )
    )
    group by given_id, valid_from
),

links as (
    select lives.*, changes.date, changes.old_id
    from lives
    left join changes on lives.given_id = changes.new_id and changes.date between lives.valid_from and lives.valid_to
),

chains as (
    select
        links.*,
        given_id || if(valid_from = {{ beginning_of_time() }}, '', ' (from ' || valid_from || ')') as security_id,
        {{ beginning_of_time() }} as named_from
    from links
    where date is null
    union all
    select links.*, chains.security_id, links.date
    from chains
    inner join links
        on chains.given_id = links.old_id and links.date - 1 between chains.valid_from and chains.valid_to
    where links.date > chains.named_from
),

-- The ids that the record uses for these securities, each with a day on which it had a price.
recorded as (
    select security_id, min(date) as date
    from (
        select security_id, close_date as date from {{ source('ledger', 'quotes') }}
        union all
        select security_id, selection_date from {{ source('ledger', 'selections') }}
        where rank is not null
    )
    where
        security_id in (
            select given_id from chains
            union all
            select security_id from {{ published(source('ledger', 'identities')) }}
        )
    group by security_id
),

-- A security keeps the id that the record knows it by, even if older history is added.
known as (
    select chains.security_id, arg_min(recorded.security_id, own.named_from) as recorded_id
    from recorded
    left join {{ published(source('ledger', 'identities')) }} as shown
        on recorded.security_id = shown.security_id and recorded.date between shown.named_from and shown.named_to
    inner join chains
        on
            coalesce(shown.given_id, recorded.security_id) = chains.given_id
            and recorded.date between chains.valid_from and chains.valid_to
    inner join chains as own
        on
            chains.security_id = own.security_id
            and regexp_replace(recorded.security_id, ' \((from [0-9-]{10}|earlier)\)$', '') = own.given_id
    group by chains.security_id
)

select
    coalesce(
        known.recorded_id,
        chains.security_id || if(chains.security_id in (select recorded_id from known), ' (earlier)', '')
    ) as security_id,
    chains.given_id,
    chains.valid_from,
    chains.valid_to,
    chains.named_from,
    lead(chains.named_from - 1, 1, date '9999-12-31') over (partition by chains.security_id order by chains.named_from)
        as named_to,
    chains.follows_renaming
from chains
left join known on chains.security_id = known.security_id
