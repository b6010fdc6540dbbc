{{ config(meta={'is_verdict': true}) }}

-- The input rows that have changed since each held index was last published, and that it can have read.
with held as (
    select publications.index_id, publications.last_date, runs.load_id
    from ({{ latest_publications(source('ledger', 'publications')) }}) as publications
    inner join {{ source('ledger', 'runs') }} as runs on publications.run_id = runs.run_id
    where publications.index_id in (select index_id from {{ ref('level_differences') }})
),

readers as (
    select distinct versions.index_id from {{ source('definition', 'versions') }} as versions
    semi join {{ source('definition', 'rulebook_fields') }} using (rulebook_id)
),

-- Its members, as published or as they would now be. An index whose rules read fields also reads its candidates.
securities as (
    select index_id, coalesce(ids.given_id, security_id) as security_id, bool_or(is_member) as is_member
    from (
        select index_id, security_id, true as is_member from {{ published(source('ledger', 'holdings')) }}
        union all
        select index_id, unnest([reachable.security_id, exits.other_security_id]), true
        from {{ ref('reachable') }} as reachable
        left join {{ ref('exits') }} as exits using (index_id, security_id)
        union all
        select events.index_id, selections.security_id, false
        from {{ ref('selections') }} as selections
        inner join {{ ref('schedule') }} as events on selections.event_id = events.event_id
        where events.index_id in (select index_id from readers)
    )
    left join {{ ref('identities') }} as ids using (security_id)
    where index_id in (select index_id from held)
    group by all
),

listings as (
    select securities.index_id, listings.* from securities
    inner join {{ source('input', 'securities') }} as listings on securities.security_id = listings.security_id
),

currencies as (
    select distinct index_id, coalesce(units.major_currency, currency) as currency
    from (
        select index_id, currency from listings
        union all
        select securities.index_id, actions.currency from securities
        inner join {{ source('input', 'corporate_actions') }} as actions on securities.security_id = actions.security_id
        union all
        select index_id, currency from {{ source('definition', 'series') }}
        union all
        select dependencies.index_id, series.currency from {{ source('definition', 'dependencies') }} as dependencies
        inner join {{ source('definition', 'series') }} as series on dependencies.underlying_id = series.index_id
    )
    left join {{ ref('currency_units') }} as units using (currency)
    where currency is not null
),

pairs as (
    select distinct unnest([base, quote]) as currency, unnest([quote, base]) as other
    from {{ source('input', 'fx_rates') }}
),

-- What the rows of the tables without a security are about, as they are worded in the record of changes.
subjects as (
    select index_id, 'fx_rates' as table_name, currency as subject from currencies
    union
    select currencies.index_id, 'fx_rates', pairs.other from currencies
    inner join pairs on currencies.currency = pairs.currency
    group by all
    having count(*) > 1
    union
    select index_id, 'rates', rate_id from {{ source('definition', 'cash_rates') }}
    union
    select index_id, 'holidays', exchange from listings
    union
    select indices.index_id, 'holidays', unnest(calendars.open_calendars)
    from {{ source('definition', 'indices') }} as indices
    inner join {{ source('definition', 'calendars') }} as calendars on indices.calendar_id = calendars.calendar_id
    union
    select listings.index_id, 'withholding_tax', if(treatments.taxes_by_isin, null, listings.country)
    from listings
    inner join {{ source('definition', 'series') }} as series on listings.index_id = series.index_id
    inner join {{ source('definition', 'treatments') }} as treatments on series.treatment_id = treatments.treatment_id
    where treatments.is_taxed
    union
    select index_id, 'market_classes', null from readers
),

subject_lists as (
    select index_id, table_name, list(subject) as subjects, bool_or(subject is null) as reads_all from subjects
    group by all
)

select held.index_id, changes.* exclude (index_id), coalesce(securities.is_member, true) as is_member
from held
inner join {{ source('input_history', 'changes') }} as changes
    on held.load_id < changes.load_id and coalesce(held.last_date >= changes.date, true)
left join securities on held.index_id = securities.index_id and changes.security_id = securities.security_id
left join subject_lists on held.index_id = subject_lists.index_id and changes.table_name = subject_lists.table_name
where
    case
        when changes.index_id is not null then changes.index_id = held.index_id
        when changes.table_name = 'attributes'
            then
                securities.index_id is not null
                and (held.index_id in (select index_id from readers) or contains(
                    concat(changes.old_row, changes.new_row), 'attribute isin,'
                ))
        when changes.security_id is not null then securities.index_id is not null
        else
            (subject_lists.reads_all and changes.table_name != 'holidays') or list_has_all(
                subject_lists.subjects,
                regexp_extract_all(
                    coalesce(changes.old_row, changes.new_row),
                    '(?:^|, )(?:base|quote|rate_id|calendar|country) ([^,]+)', 1
                )
            )
    end
