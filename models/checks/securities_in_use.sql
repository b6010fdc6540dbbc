-- Whose figures each series uses on which days, and why. The controls on securities all start from here.
--
--   member     It is in the index.
--   frozen     It is in the index at a fixed price, so only its FX rate counts.
--   addition   It is bought at this close.
--   acquirer   This close values the shares that it pays for a member.
--   fixing     Its new shares are fixed at this close.
--   pending    Those shares wait for their rebalance, and follow its corporate actions.
--   candidate  The rules of `rulebook_id` read its fields. They were last read on `last_read_on`.
--
-- `trade_date` is the close at which the figures become shares. Up to then a wrong one has reached no level.
with events as (
    select
        events.*,
        series.market_id,
        series.treatment_id,
        series.is_lead,
        coalesce(events.previous_selection_date, windows.first_date) as last_read_on,
        -- A selection that was made by an anchor stands, whatever the data now says.
        coalesce(events.selection_date <= anchors.date, false) as is_kept
    from {{ ref('rebalances') }} as events
    inner join {{ ref('windows') }} as windows on events.index_id = windows.index_id
    inner join {{ source('definition', 'series') }} as series on events.index_id = series.index_id
    left join {{ ref('anchors') }} as anchors on events.index_id = anchors.index_id
    where events.is_in_window and events.kind != 'start'
),

holdings as not materialized (
    select
        steps.*,
        holdings.security_id,
        holdings.is_held,
        holdings.frozen_price is not null as is_frozen,
        holdings.shares_before is not null as was_held
    from {{ ref('holdings') }} as holdings
    inner join {{ ref('steps') }} as steps on holdings.series_no = steps.series_no and holdings.step_no = steps.step_no
    where holdings.security_id is not null
),

targets as not materialized (
    select event_id, security_id from {{ ref('target_weights') }}
    union all
    select event_id, security_id from {{ ref('revised_weights') }}
    union all
    -- It follows all that the index may ever hold, and only those that were chosen or reviewed are targets.
    select event_id, security_id from {{ ref('pending_changes') }}
    where
        not has_left
        and (target_weight is not null or (event_id, chosen_security_id) in (
            select (event_id, security_id) from {{ ref('target_weights') }}
            union all
            select (event_id, security_id) from holdings where kind = 'review'
        ))
),

-- An addition by size is weighed against the sizes of all members.
sized_steps as (
    select distinct transfers.series_no, transfers.date, transfers.phase, transfers.rulebook_id, last_read.last_read_on
    from {{ ref('transfers') }} as transfers
    inner join {{ source('definition', 'series') }} as series on transfers.series_no = series.series_no
    asof inner join (
        select index_id, selection_date as last_read_on from {{ ref('rebalances') }}
        where kind != 'review'
    ) as last_read on series.index_id = last_read.index_id and transfers.date >= last_read.last_read_on
    where transfers.action = 'add' and series.is_lead
),

readings as not materialized (
    select events.*, events.selection_date as date, selections.security_id, selections.is_selected
    from {{ ref('selections') }} as selections
    inner join events on selections.event_id = events.event_id
    where selections.stage != 'universe' and events.is_lead and not events.is_kept

    union all by name
    select events.*, revised.date, revised.security_id, true as is_selected
    from {{ ref('revised_weights') }} as revised
    inner join events on revised.event_id = events.event_id
    where events.is_lead and (revised.is_reread or not events.is_kept)

    union all by name
    select events.*, holdings.date, holdings.security_id, false as is_selected
    from holdings
    inner join events on holdings.event_id = events.event_id
    where holdings.kind = 'review' and holdings.is_lead and events.is_lead

    union all by name
    select
        holdings.index_id,
        holdings.market_id,
        holdings.treatment_id,
        sized_steps.rulebook_id,
        sized_steps.last_read_on,
        holdings.date,
        holdings.date as effective_date,
        holdings.security_id,
        not holdings.was_held as is_selected
    from holdings
    inner join sized_steps
        on
            holdings.series_no = sized_steps.series_no and holdings.date = sized_steps.date
            and holdings.phase = sized_steps.phase
    where holdings.is_held
)

select
    index_id, market_id, treatment_id, security_id,
    if(is_frozen, 'frozen', 'member') as role,
    date + 1 as from_date,
    end_date as to_date
from holdings
where is_held

-- A run that resumes knows no more of the earlier days than who was in the index at their end.
union all by name
select
    resumed.index_id, resumed.security_id,
    'member' as role,
    {{ beginning_of_time() }} as from_date,
    windows.resume_date as to_date
from {{ ref('resumed_holdings') }} as resumed
inner join {{ ref('windows') }} as windows on resumed.index_id = windows.index_id
where windows.resume_date is not null

union all by name
select
    index_id, market_id, treatment_id, security_id,
    'addition' as role,
    date as from_date,
    date as to_date,
    date as trade_date
from holdings
where is_held and not was_held and kind != 'spin_off'

union all by name
select
    holdings.index_id, holdings.market_id, holdings.treatment_id,
    terms.other_security_id as security_id,
    'acquirer' as role,
    holdings.date as from_date,
    holdings.date as to_date,
    holdings.date as trade_date
from holdings
inner join {{ ref('exit_terms') }} as terms
    on
        holdings.series_no = terms.series_no and holdings.date = terms.previous_date
        and holdings.security_id = terms.security_id
where holdings.kind = 'exit' and holdings.was_held and terms.ratio is not null

{% for role, from_date, to_date in [
    ('fixing', 'fixing_date', 'fixing_date'), ('pending', 'fixing_date + 1', 'effective_date')
] %}
    union all by name
    select
        events.index_id, events.market_id, events.treatment_id, targets.security_id,
        '{{ role }}' as role,
        events.{{ from_date }} as from_date,
        events.{{ to_date }} as to_date,
        events.effective_date as trade_date
    from targets
    inner join events on targets.event_id = events.event_id
{% endfor %}

union all by name
select
    index_id, market_id, treatment_id, security_id,
    'candidate' as role,
    date as from_date,
    date as to_date,
    effective_date as trade_date,
    rulebook_id,
    last_read_on,
    is_selected
from readings
