-- A row that a load left out stops the indices that hold or could choose its security from its day on. It does so in
-- every run until it is loaded again or accepted, since a later load of new rows knows nothing of it.
with recursive bad_rows as (
    select distinct
        table_name,
        security_id,
        new_id,
        index_id,
        date,
        -- Without the file and the row, which change from load to load, so that an acceptance lasts.
        concat(
            'a row of ', table_name, ' about ', security_id, ' on ' || date, ' was set aside: ',
            rtrim(regexp_replace(message, '^.*?, row \d+: ', ''), '.'),
            '. Load it again corrected, or accept this to go on without it'
        ) as message
    from {{ source('input_history', 'set_aside') }}
    where is_open
),

links as (
    select security_id as source_id, other_security_id as target_id, if(type = 'id_change', null, ex_date) as date
    from {{ source('input', 'corporate_actions') }}
    where other_security_id is not null
    union all
    select other_security_id, security_id, null from {{ source('input', 'corporate_actions') }}
    where type = 'id_change'
),

-- The security under each of its ids, and those that are yet to turn into it.
related as (
    select message, date, unnest([security_id, new_id]) as security_id from bad_rows
    where index_id is null
    union
    select related.message, related.date, links.source_id
    from related
    inner join links on related.security_id = links.target_id and coalesce(related.date <= links.date, true)
),

concerned as (
    select * from related
    union
    select related.message, related.date, ids.security_id
    from related
    inner join {{ ref('identities') }} as ids on related.security_id = ids.given_id
),

rulebooks as (
    select versions.index_id, versions.valid_to, rulebooks.universe, rulebooks.listed_ids
    from {{ source('definition', 'versions') }} as versions
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on versions.rulebook_id = rulebooks.rulebook_id
    inner join {{ source('definition', 'indices') }} as indices on versions.index_id = indices.index_id
    where indices.has_basket
),

-- The last day on which each index holds or could choose each security.
needs as (
    select index_id, unnest(listed_ids) as security_id, valid_to as last_date from rulebooks
    where universe != 'all'
    union all
    select rulebooks.index_id, known.security_id, rulebooks.valid_to
    from rulebooks
    cross join (
        select security_id from {{ source('input', 'securities') }}
        semi join concerned using (security_id)
        union
        select security_id from bad_rows
        where table_name = 'securities'
    ) as known
    where rulebooks.universe = 'all'
    union all
    select index_id, unnest(security_ids), valid_to from {{ ref('stg_committee_lists') }}
    union all
    select index_id, unnest([security_id, other_security_id]), date from {{ source('input', 'instructions') }}
    union all
    select events.index_id, targets.security_id, events.effective_date
    from {{ ref('target_weights') }} as targets
    inner join {{ ref('rebalances') }} as events on targets.event_id = events.event_id
    union all
    select steps.index_id, holdings.security_id, if(steps.end_date < windows.next_date, steps.end_date, null)
    from {{ ref('holdings') }} as holdings
    inner join {{ ref('steps') }} as steps on holdings.series_no = steps.series_no and holdings.step_no = steps.step_no
    inner join {{ ref('windows') }} as windows on steps.index_id = windows.index_id
    where holdings.is_held and holdings.security_id in (select security_id from concerned)
),

stops as (
    select needs.index_id, concerned.date, concerned.message
    from concerned
    inner join needs on concerned.security_id = needs.security_id and coalesce(concerned.date <= needs.last_date, true)
    union
    select index_id, date, message from bad_rows
),

due as (
    select
        stops.index_id,
        -- Without a date, it lets nothing new out.
        if(stops.date > greatest(windows.first_date, arrivals.published_until), stops.date, null) as date,
        stops.message,
        {{ finding_id('null', 'stops.message') }} as finding_id
    from stops
    inner join {{ ref('windows') }} as windows on stops.index_id = windows.index_id
    inner join {{ ref('arrivals') }} as arrivals on stops.index_id = arrivals.index_id
    where coalesce(stops.date <= arrivals.last_date, true)
)

select
    index_id,
    date,
    cast(null as varchar) as security_id,
    if({{ is_accepted('due', source('ledger', 'acceptances')) }}, 'warning', 'error') as severity,
    'set_aside' as rule,
    message,
    cast(null as date) as figure_date
from due
