-- Each security as last listed, with the calendar it trades on and the dates that bound its life.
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
    from {{ ref('stg_corporate_actions') }}
    where ends_listing
    group by all
),

securities as (
    select
        * exclude (valid_from, valid_to, given_id, listing_date),
        count(distinct coalesce(exchange, '')) over by_security > 1 as changes_exchange
    from {{ ref('stg_listings') }}
    window by_security as (partition by security_id)
    qualify valid_to = max(valid_to) over by_security
)

select
    securities.*,
    first_closes.first_close_date,
    final_exits.exit_date,
    final_exits.exit_type,
    final_exits.insolvency_date,
    if(securities.changes_exchange, 'of ' || securities.security_id, coalesce(securities.exchange, 'WEEKDAYS'))
        as calendar
from securities
left join first_closes on securities.security_id = first_closes.security_id
left join final_exits on securities.security_id = final_exits.security_id
