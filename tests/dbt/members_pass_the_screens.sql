-- Every name selected passed each screen or was exempt from it, and every member was selected, added by instruction,
-- or ranked in an index with successors.
{% set from_date = audit_from() %}

with audited as ({{ audited_indices() }}),

selected as (select * from {{ ref('index_selections') }} where is_selected),

shown as (
    select index_id, security_id, min(date) as date
    from {{ ref('index_compositions') }}
    semi join audited using (index_id)
    where status = 'member' and date >= {{ from_date }}
    group by index_id, security_id, year(date), month(date)
),

held as ({{ audited_by_lasting_id('shown') }}),

audited_with_successors as (
    select index_id from {{ ref('index_runs') }}
    where contains(definition, '"successor":"next_ranked"')
),

choices as (
    select index_id, security_id, selection_date as date from selected
    union all
    select index_id, security_id, selection_date from {{ ref('index_selections') }}
    where rank is not null and index_id in (select index_id from audited_with_successors)
    union all
    select index_id, coalesce(other_security_id, security_id), date from {{ source('input', 'instructions') }}
),

admissions as ({{ audited_by_lasting_id('choices') }})

select
    index_id, selection_date as date, concat(security_id, ' is selected but fails ', screen, ': ', reading)
        as message
from {{ ref('index_screenings') }}
semi join selected using (index_id, selection_date, security_id)
semi join audited using (index_id)
where selection_date >= {{ from_date }} and not passes and not is_exempt

union all
select held.index_id, held.date, concat(held.security_id, ' is held but was never chosen')
from held
inner join audited on held.index_id = audited.index_id
anti join admissions
    on
        held.index_id = admissions.index_id and held.security_id = admissions.security_id
        and held.date >= admissions.date
-- A start that shares its selection day with a rebalance shows no selection of its own.
where
    audited.status != 'held'
    and held.date > coalesce(
        (
            select min(events.effective_date) from {{ ref('index_schedule') }} as events
            inner join {{ ref('index_schedule') }} as starts using (index_id, selection_date)
            where held.index_id = events.index_id and starts.kind = 'start' and events.kind != 'start'
        ),
        {{ beginning_of_time() }}
    )

union all
{{ stopped_by(['screen']) }}
