-- Exits and spin-offs of a member that cannot be valued, and exit terms that are not used or look wrong.
with transfers as (
    select
        transfers.*,
        steps.index_id,
        indices.max_move,
        {{ step_day('steps') }} as day,
        'the ' || transfers.cause || ' of ' || transfers.security_id as subject
    from {{ ref('transfers') }} as transfers
    inner join {{ ref('steps') }} as steps using (series_no, date, phase)
    inner join {{ ref('holdings') }} as holdings using (series_no, step_no, security_id)
    inner join {{ source('definition', 'indices') }} as indices on steps.index_id = indices.index_id
    where
        holdings.shares_before is not null
        and (
            transfers.fault is not null or transfers.terms is not null or transfers.ignores_exit_price
            or transfers.unpriced_since is not null
        )
        and (steps.kind != 'spin_off' or holdings.frozen_price is null)
)

select
    index_id,
    day as date,
    security_id,
    'error' as severity,
    fault.rule,
    subject || ' cannot be valued: ' || fault.message as message
from transfers
where fault is not null

union all
select
    index_id,
    day,
    security_id,
    'warning',
    'exit_price_unused',
    subject || ' has an exit price, but this index takes the last market price'
from transfers
where ignores_exit_price

union all
select
    index_id,
    day,
    security_id,
    'warning',
    'unpriced_insolvency',
    security_id || ' is insolvent and has had no close since ' || unpriced_since || if(
        is_written_off,
        ', so it leaves at the price of calculation.unpriced.insolvency',
        ', and that old close is its exit price. If it is worth less, give its price as the amount or as a close'
    )
from transfers
where unpriced_since is not null

union all
select
    index_id,
    -- The terms are in the level of the last day already, if they value it.
    if(is_valued_at_terms, transfers.date, day),
    security_id,
    if(is_control, 'control', 'warning'),
    if(is_control, 'max_move', 'exit_terms'),
    subject || format(' pays {:.0f}% of its last close', 100 * terms / last_price)
    || ': check the currency and unit of the amount, and that a ratio is in the shares of the ex-date'
from transfers
cross join (select unnest([false, true]) as is_control)
where
    not is_written_off and last_price > 0 and terms / last_price not between 1 / if(is_control, max_move, 1.4)
    and if(is_control, max_move, 1.4)

union all
select
    steps.index_id,
    {{ step_day('steps') }},
    transfers.security_id,
    'error',
    'bad_value',
    'the successor ' || transfers.security_id || ' cannot be weighted: it has no size above zero on ' || steps.date
from {{ ref('transfers') }} as transfers
inner join {{ ref('steps') }} as steps using (series_no, date, phase)
where transfers.cause = 'successor' and transfers.action = 'add' and transfers.size is null

-- The index would receive the share after its exit, and keep it.
union all
select
    steps.index_id,
    steps.first_date,
    transfers.receiver_id,
    if(indices.has_controls, 'control', 'warning'),
    'missed_exit',
    transfers.receiver_id || ' is received from ' || transfers.security_id || ' on ' || steps.first_date
    || ', too late for its ' || exits.type || ' on ' || exits.terms_date || ', so it stays at its last price. '
    || 'Date that exit after ' || steps.first_date
    || ', or give the spin_off in the shares that the holders end up with'
from {{ ref('transfers') }} as transfers
inner join {{ ref('steps') }} as steps using (series_no, date, phase)
inner join {{ ref('holdings') }} as parents using (series_no, step_no, security_id)
inner join {{ source('definition', 'indices') }} as indices on steps.index_id = indices.index_id
inner join {{ ref('exits') }} as exits on steps.index_id = exits.index_id and transfers.receiver_id = exits.security_id
where
    transfers.action = 'spin_off' and parents.shares_before is not null and parents.frozen_price is null
    and exits.treatment != 'hold' and exits.ends_listing
    and exits.date < steps.first_date + cast(steps.kind = 'spin_off' and exits.treatment = 'pro_rata' as integer)

-- The member would be sold, and its new id never bought.
union all
select
    steps.index_id,
    exits.date,
    exits.security_id,
    'control',
    'likely_id_change',
    exits.security_id || ' merges one for one into ' || exits.other_security_id || ', which has no earlier close. If '
    || 'only its id changes, load the merger again with the status cancelled, and give the action id_change'
from {{ ref('exits') }} as exits
inner join {{ ref('stg_securities') }} as acquirers on exits.other_security_id = acquirers.security_id
inner join {{ source('definition', 'indices') }} as indices on exits.index_id = indices.index_id
inner join {{ ref('steps') }} as steps
    on exits.index_id = steps.index_id and steps.date in (exits.previous_date, exits.date) and steps.kind = 'exit'
inner join {{ ref('holdings') }} as holdings
    on
        steps.series_no = holdings.series_no and steps.step_no = holdings.step_no
        and exits.security_id = holdings.security_id
where
    indices.has_controls and exits.type = 'merger' and exits.ratio = 1 and coalesce(exits.amount, 0) = 0
    and coalesce(acquirers.first_close_date >= exits.ex_date, true) and holdings.cause = 'merger'
