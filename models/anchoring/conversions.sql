-- All that an anchor does to a kept share, in order: the actions taken back, a new unit, then those made up. `factor`
-- is what the series multiplies its shares by, and `cash` what it gets beside them. The other rows change nothing.
with actions as (
    select
        actions.* exclude (factor, holder_shares, holder_cash, was_pending),
        treatments.formula,
        coalesce(claims.shares, actions.holder_shares) as holder_shares,
        coalesce(claims.cash, actions.holder_cash) as holder_cash,
        -- The standard formula reinvests a dividend at the ex-price as cash, and anything else by its growth.
        treatments.formula = 'divisor' or (
            actions.outcome = 'made_up' and treatments.dividend_formula = 'ex_price'
            and actions.kind = 'dividend'
        ) as takes_cash,
        case
            when actions.type = 'spin_off' then 1
            when actions.kind = 'split' then coalesce(claims.shares, actions.holder_shares)
            else coalesce(claims.growth, actions.factor)
        end as growth,
        if(actions.type = 'spin_off', claims.other_security_id, null) as spun_off_id,
        if(actions.type = 'spin_off', claims.ratio, null) as spun_off_ratio,
        case
            when claims.action_no is not null then claims.fault.message
            when actions.outcome = 'made_up' and actions.holder_shares is null
                then 'prices no longer has the last close before it'
        end as fault
    from {{ ref('anchor_actions') }} as actions
    inner join {{ source('definition', 'series') }} as series on actions.series_no = series.series_no
    inner join {{ source('definition', 'treatments') }} as treatments on series.treatment_id = treatments.treatment_id
    left join {{ ref('action_claims') }} as claims
        on
            series.treatment_id = claims.treatment_id and actions.security_id = claims.security_id
            and actions.action_no = claims.action_no and actions.outcome = 'made_up'
),

changes as (
    select series_no, security_id, 'new_unit' as outcome, factor, 0 as cash from {{ ref('unit_changes') }}

    union all by name
    select
        * exclude (formula, takes_cash),
        if(takes_cash, holder_shares, growth) as applied_factor,
        case outcome when 'made_up' then applied_factor when 'taken_back' then 1 / applied_factor else 1 end as factor,
        case
            when not takes_cash then 0
            when outcome = 'made_up' then holder_cash
            when outcome = 'taken_back' then -holder_cash / holder_shares
            else 0
        end as cash
    from actions

    union all by name
    select settled.*, types.is_regular from {{ ref('settled_conversions') }} as settled
    left join {{ ref('action_types') }} as types on settled.type = types.type
)

select
    * exclude (applied_factor),
    list_product(list_prepend(1, (list(factor) over in_order)[:-2])) as factor_before
from changes
window in_order as (
    partition by series_no, security_id
    order by
        outcome != 'taken_back', outcome != 'new_unit', applied_on desc, ex_date asc, action_no asc, type asc,
        holder_cash asc
    rows unbounded preceding
)
