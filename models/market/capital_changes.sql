-- The actions that change a company's number of shares: its shares after for one before, and the price adjustment
-- factor. Rights and buybacks count only if holders take them up, which the last close before the ex-date decides.
select
    security_id,
    ex_date,
    action_no,
    split_ratio as share_ratio,
    1 / share_ratio as price_factor,
    cast(null as varchar) as missing_fx
from {{ ref('stg_actions') }}
where share_ratio is not null

union all
select
    security_id,
    ex_date,
    action_no,
    if(price_after is null, null, 1 + if(kind = 'rights', ratio, -ratio)),
    price_after / price_before,
    if(price_after is null, unconverted_currency || ' to ' || price_currency || ' for an action by ' || ex_date, null)
from (
    select
        *,
        min(cash_currency) filter (where cash is null and kind != 'split')
            over (partition by security_id, close_date order by action_no) as unconverted_currency
    from {{ ref('action_moves') }}
)
where kind in ('rights', 'buyback') and coalesce(price_after != price_before, true)
