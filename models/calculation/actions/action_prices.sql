{{ config(materialized='work_view') }}

-- Each action on the calculation day it takes effect, with the theoretical price before and after it.
-- One still waiting for its close is expected on the next day, if its exchange trades by then.
-- noqa: disable=PRS
with dated as (
    select
        priced.market_id,
        actions.*,
        days.following_date as date,
        days.previous_date
    from {{ ref('priced_securities') }} as priced
    inner join {{ source('definition', 'markets') }} as markets on priced.market_id = markets.market_id
    inner join {{ ref('stg_securities') }} as securities on priced.security_id = securities.security_id
    inner join {{ ref('stg_actions') }} as actions on priced.security_id = actions.security_id
    inner join {{ ref('exchange_days') }} as sessions
        on securities.calendar = sessions.calendar and priced.to_date = sessions.date
    cross join {{ source('definition', 'load') }} as this_load
    left join {{ ref('insolvent_actions') }} as insolvent
        on
            priced.market_id = insolvent.market_id and actions.security_id = insolvent.security_id
            and actions.action_no = insolvent.action_no
    inner join {{ ref('calendar_days') }} as days
        on
            markets.calendar_id = days.calendar_id
            and coalesce(insolvent.date, actions.priced_on, priced.to_date) = days.date
    where
        coalesce(insolvent.date, actions.priced_on) is not null
        or sessions.last_session >= greatest(actions.ex_date, this_load.until + 1)
),

quotes as materialized (
    select quotes.*
    from {{ ref('quotes') }} as quotes
    semi join (
        select
            market_id,
            unnest([security_id, security_id, other_security_id, other_security_id]) as security_id,
            unnest([date, previous_date, date, previous_date]) as date
        from dated
    ) using (market_id, security_id, date)
),

spin_off_days as (
    select * replace (unnest([date, previous_date]) as date) from dated
    where type = 'spin_off'
),

new_share_counts as ({{ new_share_counts('spin_off_days', ref('action_moves')) }}),

valued as (
    select
        dated.*,
        today.day_no,
        -- The first close in a new currency is converted back to that of the previous close.
        if(listings.currency = dated.price_currency, 1, {{ fx_rate('changeover') }}) as changeover_rate,
        today.last_price / changeover_rate as close,
        today.date > (select until from {{ source('definition', 'load') }}) as is_ahead,
        coalesce(yesterday.last_price, first(moves.previous_close) over (
            partition by dated.market_id, dated.security_id, dated.date order by dated.action_no
        )) as previous_close,
        yesterday.fx_rate as previous_fx_rate,
        today.fx_rate * changeover_rate as fx_rate,
        if(dated.type = 'spin_off', dated.other_currency, dated.currency) as cash_currency,
        if(dated.type = 'spin_off', coalesce(new_share.price, 0) * coalesce(counts.shares, 1), dated.amount)
        * {{ fx_rate('fx') }} as cash,
        if(when_issued.close_date is null, null, when_issued.price * coalesce(earlier_counts.shares, 1))
        * {{ fx_rate('fx') }} as when_issued_cash
    from dated
    inner join quotes as today
        on dated.market_id = today.market_id and dated.security_id = today.security_id and dated.date = today.date
    inner join quotes as yesterday
        on
            dated.market_id = yesterday.market_id
            and dated.security_id = yesterday.security_id
            and dated.previous_date = yesterday.date
    {% for quote, count, date in [
        ('new_share', 'counts', 'date'), ('when_issued', 'earlier_counts', 'previous_date')
    ] %}
        left join quotes as {{ quote }}
            on
                dated.market_id = {{ quote }}.market_id
                and dated.other_security_id = {{ quote }}.security_id
                and dated.{{ date }} = {{ quote }}.date
        left join new_share_counts as {{ count }}
            on
                dated.security_id = {{ count }}.security_id
                and dated.action_no = {{ count }}.action_no
                and dated.{{ date }} = {{ count }}.date
    {% endfor %}
    left join {{ ref('closing_fx') }} as fx
        on
            if(dated.type = 'spin_off', dated.other_currency, dated.currency) = fx.from_currency
            and dated.price_currency = fx.to_currency
            and dated.previous_date = fx.date
    {{ join_listing(ref('stg_listings'), 'listings', 'dated.security_id', 'coalesce(today.close_date, dated.date)') }}
    left join {{ ref('closing_fx') }} as changeover
        on
            dated.price_currency = changeover.from_currency and listings.currency = changeover.to_currency
            and dated.date = changeover.date
    left join {{ ref('action_moves') }} as moves
        on dated.security_id = moves.security_id and dated.action_no = moves.action_no
    -- A newly spun-off share takes the actions after its first price, which may be a stand-in or since yesterday.
    where yesterday.close_date is not null or moves.previous_close is not null
),

days as (
    select
        market_id, security_id, date, min(action_no) - 1 as earlier_actions,
        list({{ price_terms('cash') }} order by action_no) as actions
    from valued
    group by all
)

select
    valued.* replace (cast(valued.action_no - days.earlier_actions as integer) as action_no),
    valued.action_no - days.earlier_actions = len(days.actions) as is_last,
    {{ price_after_actions(
        'valued.previous_close', 'days.actions[:valued.action_no - days.earlier_actions - 1]'
    ) }} as price_before,
    {{ price_after_actions(
        'valued.previous_close', 'days.actions[:valued.action_no - days.earlier_actions]'
    ) }} as price_after
from valued
inner join days using (market_id, security_id, date)
