-- Shares of `receiver_id` that one share of `security_id` brings: in a spin-off, or as a merger's stock terms.
-- They are shares of the ex-date, but join the holdings before the actions of their day, so `ratio` is converted to
-- undo the actions that are not theirs, and to make up for those they missed.
with handed as (
    select
        series_no,
        market_id,
        treatment_id,
        security_id,
        date,
        previous_date,
        {{ phase('open_exits') }} as phase,
        unnest(
            list_transform(coalesce(spin_offs, []), lambda spin_off: struct_insert(spin_off, action := 'spin_off'))
            || if(
                ratio is null,
                [],
                [{ 'receiver_id': other_security_id, 'ratio': ratio, 'ex_date': ex_date, 'action': 'stock' }]
            ),
            recursive := true
        )
    from {{ ref('exit_terms') }}

    union all by name
    select
        series.series_no,
        series.market_id,
        series.treatment_id,
        actions.security_id,
        actions.date,
        days.previous_date,
        {{ phase('spin_offs') }} as phase,
        actions.other_security_id as receiver_id,
        actions.ratio * actions.share_factor_before as ratio,
        actions.ex_date,
        'spin_off' as action
    from {{ ref('action_factors') }} as actions
    inner join {{ source('definition', 'series') }} as series on actions.treatment_id = series.treatment_id
    semi join {{ ref('reachable') }} as reachable
        on series.index_id = reachable.index_id and actions.security_id = reachable.security_id
    inner join {{ ref('calculation_days') }} as days on actions.day_no = days.day_no
    where actions.type = 'spin_off'
),

deliveries as (select distinct treatment_id, receiver_id, ex_date, date, previous_date, phase from handed),

-- The day's own actions are undone by the very factor that will be applied.
todays as (
    select
        deliveries.*,
        max(actions.ex_date) as latest_ex_date,
        arg_min(actions.previous_close, actions.action_no) as first_price,
        coalesce(arg_max(factor_so_far, actions.action_no) filter (where actions.ex_date <= deliveries.ex_date), 1)
            as factor,
        coalesce(
            arg_max(actions.divisor_cash, actions.action_no) filter (where actions.ex_date <= deliveries.ex_date), 0
        ) as divisor_cash,
        coalesce(
            arg_max(actions.index_cash * actions.fx_rate, actions.action_no)
            filter (where actions.ex_date <= deliveries.ex_date),
            0
        ) as index_cash,
        -- A dividend that is reinvested at the close brings no shares of a spin-off that follows it.
        coalesce(
            arg_max((factor_so_far - actions.share_factor) / nullif(actions.ex_price_cash, 0), actions.action_no)
            filter (where actions.ex_date <= deliveries.ex_date)
            * arg_min(actions.ex_price_cash, actions.action_no)
            filter (where actions.type = 'spin_off' and deliveries.phase = {{ phase('open_exits') }}),
            0
        ) as unspun
    from deliveries
    left join (
        select *, if(is_last, factor, share_factor + ex_price_cash / price_after) as factor_so_far
        from {{ ref('action_factors') }}
    ) as actions
        on
            deliveries.treatment_id = actions.treatment_id and deliveries.receiver_id = actions.security_id
            and deliveries.date = actions.date
    group by all
),

claims as (
    select
        todays.*,
        claims.* exclude (treatment_id, ex_date),
        claims.ex_date > todays.ex_date as is_theirs,
        coalesce(claims.priced_on <= todays.previous_date, false) as is_past,
        not is_past and coalesce(claims.ex_date <= todays.latest_ex_date, false) as is_today,
        -- 1 for an action that is theirs and was missed, -1 for one that is not and is still to come.
        cast(is_theirs as integer) - cast(not is_past as integer) as power,
        case
            when not is_today then power
            when claims.type != 'spin_off' then 0
            -- A day's spin-offs happen together, so shares from one take no part in another.
            when todays.phase = {{ phase('spin_offs') }} then cast(is_theirs as integer)
            else power
        end as share_power
    from todays
    left join {{ ref('action_claims') }} as claims
        on todays.treatment_id = claims.treatment_id and todays.receiver_id = claims.security_id
),

conversions as (
    select
        treatment_id,
        receiver_id,
        ex_date,
        date,
        phase,
        divisor_cash,
        index_cash,
        first_price,
        {{ product_of('pow(growth, share_power)', 'action_no', 'share_power != 0') }} / (
            factor - unspun
            * (1 - {{ product_of('pow(growth, share_power)', 'action_no', 'is_today and share_power != 0') }})
        ) as shares,
        {{ product_of('pow(growth, power)', 'action_no', 'power != 0') }} as worth_held,
        {{ product_of('if(power = 1, growth, price_factor)', 'action_no', 'power != 0') }} as worth_sold,
        {{ product_of('1 / fixing_factor', 'action_no', 'power = -1') }} as fixed_shares,
        arg_min(
            coalesce(fault, if(unpriced_security_id is null, null, {
                'rule': 'bad_action',
                'message': unpriced_security_id || ', spun off by ' || receiver_id
                || ', has no price on its ex-date; the spin-off can give one as its amount'
            })),
            action_no
        ) filter (where share_power != 0 or (power != 0 and phase = {{ phase('open_exits') }})) as fault
    from claims
    group by treatment_id, receiver_id, ex_date, date, phase, factor, unspun, divisor_cash, index_cash, first_price
),

-- Or the joins below would hash every quote, twice.
receivers_quotes as materialized (
    select * from {{ ref('quotes') }}
    where security_id in (select receiver_id from deliveries)
)

select
    handed.series_no,
    handed.market_id,
    handed.previous_date as date,
    handed.phase,
    handed.security_id,
    handed.action,
    handed.receiver_id,
    conversions.fault,
    handed.ratio * conversions.shares as ratio,
    handed.ratio * conversions.fixed_shares as fixed_ratio,
    handed.ratio * conversions.shares * conversions.divisor_cash as undue_cash,
    handed.ratio * conversions.shares * conversions.index_cash as undue_index_cash,
    coalesce(yesterday.price, conversions.first_price, today.price, 0) as price,
    handed.ratio * coalesce(yesterday.price, conversions.first_price, today.price, 0) * yesterday.fx_rate as value,
    -- The standard formula has no divisor to take a difference, so it counts the shares as it will hold them.
    value * if(treatments.formula = 'divisor', conversions.worth_held, conversions.shares) as worth_held,
    value * conversions.worth_sold as worth_sold
from handed
inner join conversions using (treatment_id, receiver_id, ex_date, date, phase)
inner join {{ source('definition', 'treatments') }} as treatments on handed.treatment_id = treatments.treatment_id
{% for name, date in [('yesterday', 'previous_date'), ('today', 'date')] %}
    left join receivers_quotes as {{ name }}
        on
            handed.market_id = {{ name }}.market_id and handed.receiver_id = {{ name }}.security_id
            and handed.{{ date }} = {{ name }}.date
{% endfor %}
