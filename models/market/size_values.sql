{{ config(materialized='work_view') }}

-- Price and market capitalisation. The share count follows the capital changes between its own date and the close's.
with requests as (
    select * from {{ ref('field_requests') }}
    where source = 'size'
),

last_closes as (
    select
        days.date,
        securities.security_id,
        listings.currency,
        prices.date as close_date,
        prices.close
    from (select distinct date from requests) as days
    cross join {{ ref('stg_securities') }} as securities
    asof inner join (
        select * from {{ ref('stg_prices') }}
        where exists (select 1 from requests)
    ) as prices on securities.security_id = prices.security_id and days.date >= prices.date
    {{ join_listing(ref('stg_listings'), 'listings', 'securities.security_id', 'prices.date') }}
),

sizes as (
    select
        last_closes.*,
        any_value(attributes.number) filter (where attributes.attribute = 'shares_outstanding') as shares,
        any_value(attributes.valid_from) filter (where attributes.attribute = 'shares_outstanding') as shares_date,
        any_value(attributes.number) filter (where attributes.attribute = 'free_float') as free_float
    from last_closes
    left join {{ ref('stg_attributes') }} as attributes
        on
            last_closes.security_id = attributes.security_id
            and attributes.attribute in ('shares_outstanding', 'free_float')
            and last_closes.date between attributes.valid_from and attributes.valid_to
    group by all
),

recounts as (
    select
        sizes.date,
        sizes.security_id,
        {{ product_of(
            'pow(changes.share_ratio, if(changes.ex_date > sizes.shares_date, 1, -1))', 'changes.action_no'
        ) }} as share_ratio,
        min(changes.missing_fx) as missing_fx
    from sizes
    inner join {{ ref('capital_changes') }} as changes
        on
            sizes.security_id = changes.security_id
            and (changes.ex_date > sizes.shares_date) = (changes.ex_date <= sizes.close_date)
    group by all
),

recounted as (
    select
        sizes.* replace (sizes.shares * if(recounts.date is null, 1, recounts.share_ratio) as shares),
        recounts.missing_fx
    from sizes
    left join recounts on sizes.date = recounts.date and sizes.security_id = recounts.security_id
)

select
    requests.field_id,
    requests.date,
    sizes.security_id,
    sizes.close * case requests.name
        when 'close' then 1
        when 'free_float_market_cap' then sizes.shares * sizes.free_float
        else sizes.shares
    end * {{ fx_rate('fx') }} as number,
    case
        when fx.rate is null then sizes.currency || ' to ' || requests.currency || ' on ' || requests.date
        when requests.name != 'close' then sizes.missing_fx
    end as missing_fx
from requests
inner join recounted as sizes on requests.date = sizes.date
left join {{ ref('closing_fx') }} as fx
    on sizes.currency = fx.from_currency and requests.currency = fx.to_currency and requests.date = fx.date
