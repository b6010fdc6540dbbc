-- The closes worth a second look: those after actions, and those that are far from what the last close and the actions
-- would give.
with moves as (
    select
        closes.security_id,
        closes.date,
        closes.previous_date,
        closes.next_date,
        closes.previous_close,
        closes.close,
        ex_closes.split_ratio,
        ex_closes.actions,
        closes.previous_close / ex_closes.return_base as dilution,
        closes.close / coalesce(changeovers.rate, 1) as comparable,
        comparable / closes.previous_close as raw_move,
        comparable / if(ex_closes.date is null, closes.previous_close, ex_closes.expected_close) as move
    from {{ ref('closes') }} as closes
    left join {{ ref('ex_closes') }} as ex_closes
        on closes.security_id = ex_closes.security_id and closes.date = ex_closes.date
    left join {{ ref('redenominations') }} as changeovers
        on closes.security_id = changeovers.security_id and closes.date = changeovers.date
)

select
    *,
    greatest(move, 1 / move) as size,
    format('close {:.6g} after {:.6g}', close, previous_close) as closes
from moves
where move > 0 and (size > (select least(1.4, max_move) from {{ ref('control_limits') }}) or actions is not null)
