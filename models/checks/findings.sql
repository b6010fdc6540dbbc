{{ config(materialized='work_table') }}

-- All findings of this run. An index's errors are cut to its first bad day and to their likeliest cause, as the others
-- mostly follow from those: lacking data, then a broken rule, then a jump, then a missing level.
with found as materialized (
    {% for check in [
        'data', 'attributes', 'schedules', 'lists', 'selections', 'fields', 'weights', 'limits', 'instructions',
        'reviews', 'holdings', 'exits', 'levels', 'overlays', 'gates', 'anchors', 'conversions', 'overrides',
        'level_moves', 'repeated_files'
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

-- These can be about a figure of an earlier day, which becomes shares at the close of `trade_date`.
with_figures as materialized (
    select *, date as figure_date from with_outlook
    {% for check in ['controls', 'missing_closes', 'attribute_moves', 'overlay_rates', 'set_aside'] %}
        union all by name
        select * from {{ ref('check_' ~ check) }}
    {% endfor %}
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
        {{ finding_id('found.figure_date', 'found.message') }} as finding_id,
        found.rule in ('late_price', 'stale_price') and halts.index_id is not null as is_of_accepted_halt
    from with_figures as found
    left join {{ ref('accepted_halts') }} as halts
        on found.index_id = halts.index_id and found.security_id = halts.security_id and found.date = halts.date
    left join {{ ref('identities') }} as ids
        on found.security_id = ids.security_id and found.date between ids.named_from and ids.named_to
),

-- A control stops the index on its own day if that is live. If the day is published and the figure has yet to reach a
-- level, it stops the first live day.
judged as (
    select
        identified.*,
        {{ is_accepted('identified', source('ledger', 'acceptances')) }} as is_accepted,
        identified.severity in ('warning', 'notice')
        and coalesce(list_contains(indices.stop_on, identified.rule), false) as is_in_stop_on,
        case
            when identified.date > arrivals.published_until then identified.date
            when identified.date is null or identified.trade_date >= arrivals.published_until then days.next_date
        end as live_date,
        arrivals.resume_date,
        arrivals.last_date
    from identified
    left join {{ source('definition', 'indices') }} as indices on identified.index_id = indices.index_id
    left join {{ ref('arrivals') }} as arrivals on identified.index_id = arrivals.index_id
    left join {{ ref('calendar_days') }} as days
        on arrivals.calendar_id = days.calendar_id and arrivals.published_until = days.date
),

weighed as (
    select
        *,
        (severity like '%control' or is_in_stop_on) and not is_accepted and coalesce(live_date <= last_date, false)
            as stops_live_day
    from judged
    where is_accepted or not is_of_accepted_halt
),

standing as (
    select
        * replace (
            if(stops_live_day, live_date, date) as date,
            if(stops_live_day and is_in_stop_on, 'stop_on', rule) as rule,
            if(stops_live_day and is_in_stop_on, 'stop_on lists ' || rule || ': ', '') || message as message
        ),
        severity = 'error' or (severity = 'acceptable error' and not is_accepted) or stops_live_day as stops,
        case
            when stops_live_day then 2
            when rule like 'missing%' or rule like 'bad%' then 1
            when rule = 'level_jump' then 3
            when rule = 'level' then 4
            else 2
        end as depth
    from weighed
    where
        stops_live_day
        or (severity != 'early control' and coalesce(date <= last_date, true) and coalesce(date > resume_date, true))
    -- A control that stops nothing adds nothing to a warning about the same figure.
    qualify
        stops or severity != 'control'
        or not bool_or(severity in ('warning', 'notice')) over (partition by index_id, finding_id, weighed.date)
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
