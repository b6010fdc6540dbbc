{{ config(materialized='work_table') }}

-- All findings of this run. An index's errors are cut to its first bad day and to their likeliest cause, as the others
-- mostly follow from those: lacking data, then a broken rule, then a jump, then a missing level.
with found as materialized (
    {% for check in [
        'data', 'attributes', 'schedules', 'lists', 'selections', 'fields', 'weights', 'limits', 'instructions',
        'reviews', 'holdings', 'exits', 'levels', 'overlays', 'gates', 'anchors', 'overrides', 'controls'
    ] %}
        select * from {{ ref('check_' ~ check) }}
        {{ 'union' if not loop.last }}
    {% endfor %}
),

with_outlook as (
    select * from found

    union all
    select
        found.index_id,
        null,
        found.security_id,
        'warning',
        'next_day',
        'there is no opening composition for ' || found.date || ': ' || found.message
    from found
    inner join {{ ref('arrivals') }} as arrivals
        on found.index_id = arrivals.index_id and found.date = arrivals.next_date
    where found.rule in ('missing_tax', 'missing_fx', 'bad_action')

    union all
    select
        arrivals.index_id,
        null,
        null,
        'warning',
        'stray_date',
        'no member has a close after ' || arrivals.last_date || ', but prices goes on to ' || latest.date || ', for '
        || latest.security_id || '. If that date is wrong, load its row again with the flag cancelled'
    from {{ ref('arrivals') }} as arrivals
    cross join (
        select date, min(security_id) as security_id from {{ source('input', 'prices') }}
        where date = (select until from {{ source('definition', 'load') }})
        group by date
    ) as latest
    where latest.date > arrivals.awaited_date + 7
),

identified as (
    select
        found.* replace (
            coalesce(ids.given_id, found.security_id) as security_id,
            found.message || if(
                ids.named_from > {{ beginning_of_time() }},
                ' (' || ids.security_id || ' is now ' || ids.given_id || ')',
                ''
            ) as message
        ),
        {{ finding_id("if(found.rule = 'repeated_action', null, found.date)", 'found.message') }} as finding_id
    from with_outlook as found
    left join {{ ref('identities') }} as ids
        on found.security_id = ids.security_id and found.date between ids.named_from and ids.named_to
),

judged as (
    select
        identified.*,
        arrivals.published_until,
        {{ is_accepted('identified', source('ledger', 'acceptances')) }} as is_accepted
    from identified
    left join {{ ref('arrivals') }} as arrivals on identified.index_id = arrivals.index_id
    where
        coalesce(identified.date <= arrivals.last_date, true) and coalesce(identified.date > arrivals.resume_date, true)
),

standing as (
    select
        *,
        severity = 'error' or (severity like '%control' and coalesce(date > published_until, false) and not is_accepted)
            as stops,
        case
            when rule like 'missing%' or rule like 'bad%' then 1
            when rule = 'level_jump' then 3
            when rule = 'level' then 4
            else 2
        end as depth
    from judged
    where stops or severity != 'early control'
    -- A control that stops nothing adds nothing to a warning about the same figure.
    qualify stops or severity != 'control' or not bool_or(severity = 'warning') over (partition by index_id, finding_id)
)

select distinct
    index_id,
    date,
    security_id,
    if(stops, 'error', 'warning') as severity,
    rule,
    message,
    finding_id,
    is_accepted
from standing
qualify
    not stops
    or (coalesce(date, {{ beginning_of_time() }}), depth)
    = min((coalesce(date, {{ beginning_of_time() }}), depth)) filter (where stops) over (partition by index_id)
