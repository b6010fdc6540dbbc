-- Each security with the calendar it trades on and the dates that bound its life.
with first_closes as (
    select
        security_id,
        min(date) as first_close_date
    from {{ ref('stg_prices') }}
    group by all
),

final_exits as (
    select
        security_id,
        min(ex_date) as exit_date,
        first(type order by ex_date, type) as exit_type,
        min(ex_date) filter (where type = 'insolvency') as insolvency_date
    from {{ source('input', 'corporate_actions') }}
    where type in ('merger', 'delisting', 'nationalisation', 'insolvency')
    group by all
)

select
    securities.*,
    first_closes.first_close_date,
    final_exits.exit_date,
    final_exits.exit_type,
    final_exits.insolvency_date,
    coalesce(securities.exchange, 'WEEKDAYS') as calendar,
    coalesce(securities.listing_date, first_closes.first_close_date) as listed_on
from {{ source('input', 'securities') }} as securities
left join first_closes on securities.security_id = first_closes.security_id
left join final_exits on securities.security_id = final_exits.security_id
