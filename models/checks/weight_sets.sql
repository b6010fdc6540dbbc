-- The weights that limits are read on: each selection's targets, those of a fixing day, the result of each instruction,
-- a rebalance whose targets a decision changed, and the last close. `selection_date` is the day whose attributes apply,
-- `is_named` marks the members that the decision was about, and a successor has its leaver beside it.
with limited as (
    select rulebook_id from {{ source('definition', 'caps') }}
    union
    select rulebook_id from {{ source('definition', 'step_limits') }}
    union
    select rulebook_id from {{ source('definition', 'rules') }}
    where role in ('requirement', 'class')
),

instructions as (
    select
        steps.series_no,
        steps.step_no,
        steps.index_id,
        steps.market_id,
        steps.date,
        steps.value_after,
        'instruction' as basis,
        -steps.phase as event_id,
        max(instructions.received_date) as selection_date,
        arg_max(instructions.rulebook_id, instructions.received_date) as rulebook_id
    from {{ ref('step_results') }} as steps
    inner join {{ ref('dated_instructions') }} as instructions
        on steps.index_id = instructions.index_id and steps.date = instructions.date
    where steps.kind = 'instruction' and steps.is_lead and instructions.rulebook_id in (select rulebook_id from limited)
    group by all
),

standing_shares as (
    select event_id from {{ ref('revisions') }}
    where is_after_fixing
    union
    select event_id from {{ ref('revised_weights') }}
    group by event_id
    having not arg_max(is_reweighted, date)
),

brought_in as (
    select distinct event_id, place.security_id
    from (select event_id, unnest(targets) as place from {{ ref('revisions') }})
    where place.received_date is not null
),

trades as (
    select * from instructions
    union all by name
    select
        steps.series_no,
        steps.step_no,
        steps.index_id,
        steps.market_id,
        steps.date,
        steps.value_after,
        'effective' as basis,
        events.event_id,
        events.selection_date,
        events.rulebook_id
    from {{ ref('step_results') }} as steps
    inner join {{ ref('rebalances') }} as events on steps.event_id = events.event_id
    where
        steps.is_lead and steps.phase = {{ phase('rebalance') }} and steps.phase_share is null
        and events.event_id in (
            select event_id from standing_shares
            union
            select event_id from brought_in
        )
        and events.rulebook_id in (select rulebook_id from limited)
),

traded as (
    select
        trades.*,
        holdings.security_id,
        {{ is_held_as_member('holdings') }} as is_member,
        holdings.shares_before is null as is_new,
        coalesce(holdings.frozen_price, quotes.price) * quotes.fx_rate / trades.value_after as unit_weight,
        holdings.shares_before * unit_weight as weight_before,
        holdings.shares_after * unit_weight as weight
    from trades
    inner join {{ ref('holdings') }} as holdings
        on trades.series_no = holdings.series_no and trades.step_no = holdings.step_no
    inner join {{ ref('step_quotes') }} as quotes
        on
            trades.market_id = quotes.market_id and holdings.security_id = quotes.security_id
            and trades.date = quotes.date
),

named as (
    select
        traded.series_no,
        traded.step_no,
        coalesce(transfers.receiver_id, transfers.security_id) as security_id,
        count(*) as decisions,
        arg_max(if(transfers.action = 'replace', transfers.security_id, null), traded.weight_before) as leaver_id,
        max(traded.weight_before) as leaver_weight
    from traded
    inner join {{ ref('transfers') }} as transfers
        on
            traded.series_no = transfers.series_no and traded.date = transfers.date
            and -traded.event_id = transfers.phase and traded.security_id = transfers.security_id
    group by all
),

last_days as (
    select series.series_no, windows.index_id, versions.rulebook_id, windows.last_date as date, days.day_no
    from {{ ref('windows') }} as windows
    inner join {{ source('definition', 'series') }} as series on windows.index_id = series.index_id and series.is_lead
    inner join {{ ref('calendar_days') }} as days
        on windows.calendar_id = days.calendar_id and windows.last_date = days.date
    inner join {{ source('definition', 'versions') }} as versions
        on windows.index_id = versions.index_id and windows.last_date between versions.valid_from and versions.valid_to
    where versions.rulebook_id in (select rulebook_id from limited)
),

last_holdings as (
    select last_days.*, spans.market_id, spans.security_id, spans.shares, spans.frozen_price, spans.is_spin_off
    from last_days
    inner join {{ ref('share_spans') }} as spans
        on last_days.series_no = spans.series_no and last_days.day_no between spans.from_day_no and spans.to_day_no
)

select
    events.index_id,
    'target' as basis,
    events.selection_date as date,
    events.event_id,
    events.rulebook_id,
    events.selection_date,
    targets.security_id,
    targets.weight,
    true as is_named,
    true as is_new,
    cast(null as varchar) as leaver_id,
    cast(null as double) as leaver_weight
from {{ ref('target_weights') }} as targets
inner join {{ ref('rebalances') }} as events on targets.event_id = events.event_id
where events.rulebook_id in (select rulebook_id from limited)

union all
select
    events.index_id, 'fixing', revised.date, events.event_id, events.rulebook_id, revised.date, revised.security_id,
    revised.weight, true, false, null, null
from {{ ref('revised_weights') }} as revised
inner join {{ ref('rebalances') }} as events on revised.event_id = events.event_id
where revised.is_reread and revised.is_reweighted and events.rulebook_id in (select rulebook_id from limited)

union all
select
    traded.index_id,
    traded.basis,
    traded.date,
    traded.event_id,
    traded.rulebook_id,
    traded.selection_date,
    traded.security_id,
    traded.weight,
    named.security_id is not null or traded.event_id in (select event_id from standing_shares),
    if(traded.basis = 'instruction', traded.is_new, brought_in.security_id is not null),
    named.leaver_id,
    -- A new name that takes over from one leaver has just that one's weight.
    if(traded.is_new and named.decisions = 1, null, named.leaver_weight)
from traded
left join named using (series_no, step_no, security_id)
left join brought_in on traded.event_id = brought_in.event_id and traded.security_id = brought_in.security_id
where traded.is_member

union all
select
    last_holdings.index_id,
    'live',
    last_holdings.date,
    0,
    last_holdings.rulebook_id,
    last_holdings.date,
    last_holdings.security_id,
    last_holdings.shares
    * (coalesce(last_holdings.frozen_price, quotes.price) * quotes.fx_rate)
    / market_values.market_value,
    true,
    true,
    null,
    null
from last_holdings
inner join {{ ref('market_values') }} as market_values using (series_no, day_no)
inner join {{ ref('quotes') }} as quotes using (market_id, security_id, date)
where not last_holdings.is_spin_off
