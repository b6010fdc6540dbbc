-- What one share of the last close is owed in an exit on terms. Actions that have not taken effect count first, so
-- `shares` is what the share has become, and `cash`, in the series' currency, includes what they paid.
with exits as (
    select
        series.series_no,
        series.market_id,
        series.treatment_id,
        exits.*
    from {{ ref('exits') }} as exits
    semi join {{ ref('reachable') }} as reachable
        on exits.index_id = reachable.index_id and exits.security_id = reachable.security_id
    inner join {{ source('definition', 'series') }} as series on exits.index_id = series.index_id
    where exits.treatment = 'pro_rata' and coalesce(exits.amount, exits.ratio) is not null
),

waiting as (
    select
        exits.series_no,
        exits.date,
        claims.*,
        list_product(list_prepend(1, (list(claims.shares) over in_order)[:-2])) as shares_before
    from exits
    inner join {{ ref('action_claims') }} as claims
        on exits.treatment_id = claims.treatment_id and exits.security_id = claims.security_id
    left join {{ ref('insolvent_actions') }} as insolvent
        on
            exits.market_id = insolvent.market_id and claims.security_id = insolvent.security_id
            and claims.action_no = insolvent.action_no
    where
        claims.ex_date <= exits.terms_date
        and coalesce(coalesce(insolvent.date, claims.priced_on) > exits.previous_date, true)
    window in_order as (partition by exits.series_no, exits.security_id, exits.date order by claims.action_no)
),

holders as (
    select
        series_no,
        security_id,
        date,
        {{ product_of('shares', 'action_no') }} as shares,
        {{ exact_sum('shares_before * cash') }} as cash,
        list({ 'receiver_id': other_security_id, 'ratio': shares_before * ratio, 'ex_date': ex_date })
        filter (where type = 'spin_off') as spin_offs,
        arg_min(fault, action_no) as fault
    from waiting
    group by series_no, security_id, date
)

select
    exits.series_no,
    exits.market_id,
    exits.treatment_id,
    exits.security_id,
    exits.terms_date as ex_date,
    exits.date,
    exits.previous_date,
    exits.other_security_id,
    holders.spin_offs,
    if(own.is_insolvent, own.price, own.last_price) * own.fx_rate as last_price,
    own.price != own.last_price and not own.is_insolvent as is_valued_at_terms,
    exits.ratio * coalesce(holders.shares, 1) as ratio,
    (
        coalesce(holders.shares, 1) * if(exits.amount is null, 0, exits.amount * {{ fx_rate('fx') }})
        + coalesce(holders.cash, 0)
    ) * own.fx_rate as cash,
    coalesce(holders.fault, if(exits.amount is null or fx.rate is not null, null, {
        'rule': 'missing_fx', 'message': 'it needs an FX rate for ' || exits.currency
    })) as fault
from exits
inner join {{ ref('quotes') }} as own
    on exits.market_id = own.market_id and exits.security_id = own.security_id and exits.previous_date = own.date
left join {{ ref('quotes') }} as acquirer
    on
        exits.market_id = acquirer.market_id and exits.other_security_id = acquirer.security_id
        and exits.previous_date = acquirer.date
left join holders
    on exits.series_no = holders.series_no and exits.security_id = holders.security_id and exits.date = holders.date
{{ join_listing(ref('stg_listings'), 'listings', 'exits.security_id', 'coalesce(own.close_date, own.date)') }}
left join {{ ref('closing_fx') }} as fx
    on exits.currency = fx.from_currency and listings.currency = fx.to_currency and exits.previous_date = fx.date
where exits.ratio is null or acquirer.price * acquirer.fx_rate is not null
