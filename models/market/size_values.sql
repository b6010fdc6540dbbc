{{ config(materialized='work_view') }}

-- Price and market capitalisation. The share count follows the splits between its own date and the close's.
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

splits as (
    select
        sizes.date,
        sizes.security_id,
        list_product(list(
            pow({{ split_ratio('actions.type', 'actions.ratio') }}, if(actions.ex_date > sizes.shares_date, 1, -1))
            order by actions.action_no
        )) as ratio
    from sizes
    inner join {{ ref('stg_actions') }} as actions
        on
            sizes.security_id = actions.security_id
            and {{ split_ratio('actions.type', 'actions.ratio') }} is not null
            and (actions.ex_date > sizes.shares_date) = (actions.ex_date <= sizes.close_date)
    group by all
)

select
    requests.field_id,
    requests.date,
    sizes.security_id,
    sizes.close * case requests.name
        when 'close' then 1
        when 'free_float_market_cap' then sizes.shares * coalesce(splits.ratio, 1) * sizes.free_float
        else sizes.shares * coalesce(splits.ratio, 1)
    end * {{ fx_rate('fx') }} as number,
    if(fx.rate is null, sizes.currency || ' to ' || requests.currency || ' on ' || requests.date, null) as missing_fx
from requests
inner join sizes on requests.date = sizes.date
left join splits on sizes.date = splits.date and sizes.security_id = splits.security_id
left join {{ ref('closing_fx') }} as fx
    on sizes.currency = fx.from_currency and requests.currency = fx.to_currency and requests.date = fx.date
