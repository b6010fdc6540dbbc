-- Everything that moves value between members, short of a rebalance, on the close whose prices it uses.
-- Whether the security is held at that moment is for the holdings to say.
with series as (
    select
        series.*,
        windows.from_date,
        windows.last_date
    from {{ source('definition', 'series') }} as series
    inner join {{ ref('windows') }} as windows on series.index_id = windows.index_id
),

exits as (
    select
        series.*,
        exits.* exclude (index_id, currency, date),
        exits.currency as cash_currency,
        if(exits.treatment = 'pro_rata', exits.previous_date, exits.date) as date
    from {{ ref('exits') }} as exits
    semi join {{ ref('reachable') }} as reachable
        on exits.index_id = reachable.index_id and exits.security_id = reachable.security_id
    inner join series on exits.index_id = series.index_id
    where exits.treatment != 'hold'
),

exit_terms as (
    select
        exits.*,
        exits.amount * {{ fx_rate('fx') }} * own.fx_rate as cash,
        exits.ratio * acquirer.price * acquirer.fx_rate as stock
    from exits
    left join {{ ref('stg_securities') }} as securities on exits.security_id = securities.security_id
    left join {{ ref('closing_fx') }} as fx
        on exits.cash_currency = fx.from_currency and securities.currency = fx.to_currency and exits.date = fx.date
    left join {{ ref('quotes') }} as own
        on exits.market_id = own.market_id and exits.security_id = own.security_id and exits.date = own.date
    left join {{ ref('quotes') }} as acquirer
        on
            exits.market_id = acquirer.market_id
            and exits.other_security_id = acquirer.security_id
            and exits.date = acquirer.date
    where exits.treatment = 'pro_rata'
),

transfers as (
    select
        series_no,
        date,
        {{ phase('close_exits') }} as phase,
        security_id,
        type as cause,
        if(treatment = 'freeze', 'freeze', 'leave') as action,
        amount is not null and type != 'merger' as ignores_exit_price
    from exits
    where treatment != 'pro_rata'

    union all by name
    select
        series_no,
        date,
        {{ phase('open_exits') }} as phase,
        security_id,
        type as cause,
        'leave' as action,
        if(stock is null, null, other_security_id) as receiver_id,
        ratio,
        if(type = 'merger' and ratio is not null, stock + coalesce(cash, 0), cash) as terms,
        if(amount is not null and cash is null, cash_currency, null) as unconverted_currency
    from exit_terms

    union all by name
    select
        series.series_no,
        instructions.date,
        instructions.security_id,
        instructions.action,
        instructions.action as cause,
        instructions.other_security_id as receiver_id,
        instructions.weight,
        instructions.names_all,
        if(
            instructions.follows_rebalance and events.date is not null,
            {{ phase('late_instructions') }},
            {{ phase('instructions') }}
        )
            as phase
    from {{ ref('dated_instructions') }} as instructions
    inner join series on instructions.index_id = series.index_id
    left join (select distinct index_id, effective_date as date from {{ ref('rebalances') }}) as events
        on instructions.index_id = events.index_id and instructions.date = events.date

    union all by name
    select
        series.series_no,
        days.previous_date as date,
        {{ phase('spin_offs') }} as phase,
        actions.security_id,
        'spin_off' as cause,
        'spin_off' as action,
        actions.other_security_id as receiver_id,
        actions.ratio * actions.share_factor_before as ratio
    from {{ ref('action_factors') }} as actions
    inner join series on actions.treatment_id = series.treatment_id
    semi join {{ ref('reachable') }} as reachable
        on series.index_id = reachable.index_id and actions.security_id = reachable.security_id
    inner join {{ ref('windows') }} as windows on series.index_id = windows.index_id
    inner join {{ ref('calendar_days') }} as days on windows.calendar_id = days.calendar_id and actions.date = days.date
    where actions.type = 'spin_off'
)

select transfers.*
from transfers
inner join series on transfers.series_no = series.series_no
where transfers.date between series.from_date and series.last_date
