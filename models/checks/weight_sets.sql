-- The weights that limits are read on: each selection's targets, the result of each instruction, and the last close.
-- `selection_date` is the day whose attributes apply, and `is_named` marks the members that the decision was about.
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
        max(instructions.received_date) as selection_date,
        arg_max(instructions.rulebook_id, instructions.received_date) as rulebook_id,
        list(instructions.security_id) filter (where instructions.action = 'weight') as named_ids
    from {{ ref('step_results') }} as steps
    inner join {{ ref('dated_instructions') }} as instructions
        on steps.index_id = instructions.index_id and steps.date = instructions.date
    where steps.kind = 'instruction' and steps.is_lead and instructions.rulebook_id in (select rulebook_id from limited)
    group by steps.series_no, steps.step_no, steps.index_id, steps.market_id, steps.date, steps.value_after
    qualify steps.step_no = max(steps.step_no) over (partition by steps.series_no, steps.date)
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
    true as is_new
from {{ ref('target_weights') }} as targets
inner join {{ ref('rebalances') }} as events on targets.event_id = events.event_id
where events.rulebook_id in (select rulebook_id from limited)

union all
select
    instructions.index_id,
    'instruction',
    instructions.date,
    0,
    instructions.rulebook_id,
    instructions.selection_date,
    holdings.security_id,
    holdings.shares_after * (coalesce(holdings.frozen_price, quotes.price) * quotes.fx_rate) / instructions.value_after,
    coalesce(list_contains(instructions.named_ids, holdings.security_id), false),
    holdings.shares_before is null
from instructions
inner join {{ ref('holdings') }} as holdings
    on instructions.series_no = holdings.series_no and instructions.step_no = holdings.step_no
inner join {{ ref('quotes') }} as quotes
    on
        instructions.market_id = quotes.market_id
        and holdings.security_id = quotes.security_id
        and instructions.date = quotes.date
where holdings.is_held and not holdings.is_spin_off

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
    true
from last_holdings
inner join {{ ref('market_values') }} as market_values using (series_no, day_no)
inner join {{ ref('quotes') }} as quotes using (market_id, security_id, date)
where not last_holdings.is_spin_off
