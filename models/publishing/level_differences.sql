{{ config(meta={'is_verdict': true}) }}

-- Published levels that this run would change, withdraw, or add to in the past. A new series changes nothing.
with publications as ({{ latest_publications(source('ledger', 'publications')) }}
),

compared as (
    select
        windows.index_id,
        coalesce(windows.resume_date, {{ beginning_of_time() }}) as after_date,
        publications.last_date
    from {{ ref('windows') }} as windows
    inner join publications on windows.index_id = publications.index_id
),

old_levels as (
    select levels.index_id, levels.return_type, levels.currency, levels.date, levels.level
    from {{ published(source('ledger', 'levels')) }} as levels
    inner join compared on levels.index_id = compared.index_id and levels.date > compared.after_date
    where levels.is_due
),

new_levels as (
    select levels.*
    from {{ ref('proposed_levels') }} as levels
    inner join compared on levels.index_id = compared.index_id and levels.date <= compared.last_date
    semi join (select distinct index_id, return_type, currency from old_levels) as old_series
        on
            {{ same_series('levels', 'old_series') }}
)

select
    index_id,
    return_type,
    currency,
    date,
    old_levels.level as old_level,
    new_levels.level as new_level
from old_levels
full join new_levels using (index_id, return_type, currency, date)
where old_levels.level is distinct from new_levels.level
