{{ config(
    materialized='table_function',
    parameters=['benchmark_id'],
    contract={'enforced': false},
    persist_docs={'relation': false, 'columns': false}
) }}

-- The value of one share of a security held from its first close, under all its ids and in its last currency.
-- A split or a new currency counts from the first close that shows it. An id that was used again is its latest bearer.
with identities as materialized (select * from {{ published(ref('ledger_identities')) }}),

chosen as (
    select coalesce(
        (select arg_max(security_id, valid_from) from identities where given_id = benchmark_id), benchmark_id
    ) as security_id
),

tickers as materialized (
    select given_id from identities semi join chosen using (security_id)
    union
    select benchmark_id
),

{% for table, date, key in [
    ('prices', 'date', 'given.date'), ('corporate_actions', 'ex_date', 'given.ex_date, given.type')
] %}
    given_{{ table }} as (
        select * from {{ source('input', table) }}
        where security_id in (select given_id from tickers)
    ),

    own_{{ table }} as (
        select * from ({{ under_lasting_ids('given_' ~ table, 'identities', date, key) }})
        where security_id in (select security_id from chosen)
    ),
{% endfor %}

closes as materialized (
    select
        shown.date,
        shown.close,
        listings.name,
        listings.currency,
        lag(listings.currency) over (order by shown.date) as old_currency
    from ({{ under_ids_of_the_day('own_prices', 'identities') }}) as shown
    {{ join_listing(dated_securities(source('input', 'securities')), 'listings', 'shown.security_id', 'shown.date') }}
    where shown.close > 0
),

changeovers as (
    select date, old_currency as from_currency, currency as to_currency from closes
    where currency != old_currency
),

fixes as (
    select *, 'close' as fx_source from {{ source('input', 'fx_rates') }}
    where coalesce(source, 'close') = 'close' and exists (select 1 from changeovers)
),

rates as (
    {{ best_rates(
        fixes='fixes',
        pairs='(select distinct from_currency, to_currency from changeovers)',
        dates='(select date from changeovers)',
        currency_units=ref('currency_units')
    ) }}
),

conversions as (
    select
        changeovers.*,
        rates.rate * rates.to_units / rates.from_units as rate
    from changeovers
    left join rates using (date, from_currency, to_currency)
),

shares as (
    select distinct ex_date, product(split_ratio) over (order by ex_date) as held
    from ({{ with_properties('own_corporate_actions', ref('action_types')) }})
    where split_ratio is not null
),

converted as (
    select
        closes.date,
        closes.name,
        closes.currency,
        closes.close * coalesce(product(later.rate order by later.date), 1) as converted_close,
        min(later.from_currency || ' to ' || later.to_currency || ' on ' || later.date)
        filter (where later.rate is null) as missing_fx
    from closes
    left join conversions as later on closes.date < later.date
    group by closes.date, closes.name, closes.currency, closes.close
)

select
    converted.date,
    case when converted.missing_fx is null then converted.converted_close * coalesce(shares.held, 1) end as level,
    arg_max(converted.currency, converted.date) over () as currency,
    arg_max(converted.name, converted.date) over () as name,
    converted.missing_fx
from converted
asof left join shares on converted.date >= shares.ex_date
