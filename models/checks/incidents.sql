-- Things wrong with a security from `date` to `last_date`, which concern an index only while it holds that security.
with staleness as (
    select distinct series.market_id, indices.stale_after_days
    from {{ source('definition', 'series') }} as series
    inner join {{ source('definition', 'indices') }} as indices on series.index_id = indices.index_id
),

gaps as materialized (
    select
        quotes.*,
        staleness.stale_after_days,
        listings.currency as price_currency,
        markets.currency,
        securities.calendar
    from {{ ref('quotes') }} as quotes
    inner join staleness on quotes.market_id = staleness.market_id
    inner join {{ source('definition', 'markets') }} as markets on quotes.market_id = markets.market_id
    inner join {{ ref('stg_securities') }} as securities on quotes.security_id = securities.security_id
    {{ join_listing(
        ref('stg_listings'), 'listings', 'quotes.security_id', 'coalesce(quotes.close_date, quotes.date)'
    ) }}
    where
        quotes.price is null
        or quotes.fx_rate is null
        or quotes.date - least(quotes.close_date, quotes.fx_date) > staleness.stale_after_days
)

select
    market_id,
    stale_after_days,
    security_id,
    min(date) as date,
    max(date) as last_date,
    'warning' as severity,
    'stale_price' as rule,
    format('{} has had no close since {}, which is carried: it may be halted or have left', security_id, close_date)
        as message
from gaps
inner join {{ ref('exchange_days') }} using (calendar, date)
where date - close_date > stale_after_days and last_session > close_date and not is_insolvent
group by market_id, stale_after_days, security_id, close_date

union all by name
select
    market_id,
    stale_after_days,
    security_id,
    min(date) as date,
    max(date) as last_date,
    'warning' as severity,
    'stale_fx' as rule,
    format('the rate from {} to {} has had no fix since {}, which is carried', price_currency, currency, fx_date)
        as message
from gaps
where date - fx_date > stale_after_days
group by market_id, stale_after_days, security_id, fx_date, price_currency, currency

union all by name
select
    market_id,
    security_id,
    min(date) as date,
    max(date) as last_date,
    'error' as severity,
    if(price is null, 'missing_price', 'missing_fx') as rule,
    if(
        price is null,
        security_id || ' has no price yet; a spin-off can give one as its amount',
        'no FX rate from ' || price_currency || ' to ' || currency || ' for ' || security_id
    ) as message
from gaps
where price is null or fx_rate is null
group by all

union all by name
select
    treatment_id,
    security_id,
    date,
    'error' as severity,
    fault.rule,
    'the ' || type || ' of ' || security_id || ' on ' || ex_date || ' cannot be applied: ' || fault.message as message
from {{ ref('action_factors') }}
where fault is not null

union all by name
select
    markets.market_id,
    actions.security_id,
    actions.ex_date as date,
    actions.priced_on as last_date,
    'error' as severity,
    'bad_action' as rule,
    'the ' || actions.type || ' of ' || actions.security_id || ' on ' || actions.ex_date
    || ' cannot be applied before it has a price. Give the spin-off that price as its amount' as message
from {{ ref('stand_in_prices') }} as stand_ins
inner join {{ ref('stg_securities') }} as securities on stand_ins.security_id = securities.security_id
inner join {{ ref('stg_actions') }} as actions on stand_ins.security_id = actions.security_id
cross join {{ source('definition', 'markets') }} as markets
where
    markets.unpriced_spin_off is not null and stand_ins.price is null and actions.ex_date > stand_ins.ex_date
    and coalesce(actions.ex_date <= securities.first_close_date, true)

-- A close under another of a security's ids fills a gap, unless that id is listed in another currency.
union all by name
select
    ids.security_id,
    given.date,
    'error' as severity,
    'bad_value' as rule,
    format(
        'the only close for {} is under {}, which is in {}, but on that day the security is {}, in {}. Give the close '
        || 'under that id, or withdraw it', given.date, ids.given_id, other.currency, own.given_id, own.currency
    ) as message
from {{ ref('identities') }} as ids
inner join {{ source('input', 'prices') }} as given
    on
        ids.given_id = given.security_id and given.date between ids.valid_from and ids.valid_to
        and given.date not between ids.named_from and ids.named_to
{{ join_listing(ref('stg_listings'), 'own', 'ids.security_id', 'given.date') }}
{{ join_listing(dated_securities(source('input', 'securities')), 'other', 'ids.given_id', 'given.date') }}
anti join {{ source('input', 'prices') }} as of_the_day
    on own.given_id = of_the_day.security_id and given.date = of_the_day.date
where own.currency != other.currency

union all by name
select security_id, date, 'warning' as severity, rule, security_id || ': ' || message as message
from {{ ref('data_anomalies') }}

union all by name
select
    versions.index_id,
    attributes.security_id,
    greatest(attributes.valid_from, versions.valid_from) as date,
    least(attributes.valid_to, versions.valid_to) as last_date,
    'warning' as severity,
    'monitor' as rule,
    format(
        '{}: {} has {} {}, and should have {}',
        monitors.name,
        attributes.security_id,
        fields.name,
        attributes.value,
        monitors.description
    )
        as message
from {{ source('definition', 'rules') }} as monitors
inner join {{ source('definition', 'versions') }} as versions on monitors.rulebook_id = versions.rulebook_id
inner join {{ source('definition', 'conditions') }} as conditions on monitors.test_id = conditions.test_id
inner join {{ source('definition', 'fields') }} as fields on conditions.field_id = fields.field_id
inner join (select *, value as text from {{ ref('stg_attributes') }}) as attributes
    on
        fields.name = attributes.attribute
        and attributes.valid_to >= versions.valid_from
        and attributes.valid_from <= versions.valid_to
where monitors.role = 'monitor' and {{ condition_outcome('conditions', 'attributes', 'limits') }} = 0
