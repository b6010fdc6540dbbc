{{ config(materialized='work_view') }}

-- Returns over the last months, in a security's own currency.
with requests as (
    select
        *,
        cast(date - to_months(span) as date) as from_date,
        cast(date - to_months(coalesce(skip, 0)) as date) as to_date
    from {{ ref('field_requests') }}
    where source in ('price_return', 'total_return')
),

closes as (
    select * from {{ ref('stg_prices') }}
    where exists (select 1 from requests)
),

spans as materialized (
    select
        requests.*,
        securities.security_id,
        first_close.date as first_date,
        first_close.close as first_close,
        last_close.date as last_date,
        last_close.close as last_close
    from requests
    cross join {{ ref('stg_securities') }} as securities
    asof inner join closes as last_close
        on securities.security_id = last_close.security_id and requests.to_date >= last_close.date
    asof left join closes as first_close
        on securities.security_id = first_close.security_id and requests.from_date >= first_close.date
),

-- What a close must be multiplied by to compare with the one before.
adjustments as (
    select
        ex_closes.security_id,
        ex_closes.date,
        closes.previous_close / ex_closes.return_base as price_factor,
        closes.previous_close / ex_closes.expected_close as total_factor,
        ex_closes.unconverted_currency || ' for an action on ' || ex_closes.date as price_lack,
        ex_closes.any_unconverted_currency || ' for an action on ' || ex_closes.date as total_lack
    from {{ ref('ex_closes') }} as ex_closes
    inner join {{ ref('closes') }} as closes using (security_id, date)
    union all
    select
        security_id,
        date,
        1 / rate,
        1 / rate,
        if(rate is null, old_currency || ' for the change of currency on ' || date, null) as lack,
        lack
    from {{ ref('redenominations') }}
),

returns as (
    select
        spans.field_id,
        spans.date,
        spans.security_id,
        spans.last_close / spans.first_close as move,
        adjustments.date as adjusted_on,
        if(spans.source = 'price_return', adjustments.price_factor, adjustments.total_factor) as factor,
        if(spans.source = 'price_return', adjustments.price_lack, adjustments.total_lack) as lack
    from spans
    left join adjustments
        on
            spans.security_id = adjustments.security_id
            and spans.first_date < adjustments.date and spans.last_date >= adjustments.date
    where spans.first_close is not null
),

growths as (
    select
        field_id,
        date,
        security_id,
        min(lack) as missing_fx,
        move * {{ product_of(
            'if(factor > 0 and isfinite(factor), factor, null)', 'adjusted_on, factor', 'adjusted_on is not null'
        ) }} as growth
    from returns
    group by field_id, date, security_id, move
)

select field_id, date, security_id, missing_fx, {{ difference('growth', '1') }} as number
from growths
