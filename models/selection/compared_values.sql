{{ config(tags='shaped') }}

-- The fields that compare candidates, on each day they are read. A comparison is made on selection days and on the
-- fixing days that are read, and stands in between. The rest of a formula is read on the day.
-- noqa: disable=PRS
with events as (
    select events.*, rulebooks.reads_on_fixing_day
    from {{ ref('rebalances') }} as events
    inner join {{ source('definition', 'indices') }} as indices on events.index_id = indices.index_id
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on events.rulebook_id = rulebooks.rulebook_id
    where indices.compares_candidates and events.kind != 'review'
),

screened as (
    select events.*, selections.security_id
    from events
    inner join {{ ref('selections') }} as selections on events.event_id = selections.event_id
    where selections.stage not in ('universe', 'screens')
),

-- A reweighting screens nobody, so its members are compared with the candidates of the last selection.
candidates as (
    select * from screened
    union
    select events.*, screened.security_id
    from events
    inner join screened
        on events.index_id = screened.index_id and events.previous_selection_date = screened.selection_date
    inner join {{ ref('stg_securities') }} as securities on screened.security_id = securities.security_id
    where events.kind = 'reweighting' and coalesce(securities.exit_date > events.selection_date, true)
),

pools as materialized (
    select distinct index_id, rulebook_id, date, security_id
    from (
        select *, selection_date as date, kind = 'reweighting' as is_repeat from candidates
        union all
        select *, fixing_date, true from candidates
        where reads_on_fixing_day
    )
    qualify rank() over (partition by index_id, date order by is_repeat, rulebook_id) = 1
),

{{ compare_candidates('pools', ref('field_values'), stage_count()) }},

standing as materialized (
    select requests.field_id, requests.date, pool_values.security_id, pool_values.text, pool_values.number
    from (select * from {{ ref('field_requests') }} where comparison is not null) as requests
    asof inner join (
        select distinct uses.field_id, days.date
        from (select distinct rulebook_id, date from pools) as days
        inner join {{ source('definition', 'rulebook_fields') }} as uses on days.rulebook_id = uses.rulebook_id
    ) as worked_out on requests.field_id = worked_out.field_id and requests.date >= worked_out.date
    inner join pool_values on requests.field_id = pool_values.field_id and worked_out.date = pool_values.date
),

operands as (
    select * from standing
    union all
    select field_id, date, security_id, text, number from {{ ref('field_values') }}
),

subjects as (
    select requests.field_id, requests.date, securities.security_id
    from {{ ref('field_requests') }} as requests
    cross join {{ ref('stg_securities') }} as securities
    where requests.stage > 0 and requests.comparison is null
)

select * from standing
union all
select field_id, date, security_id, {{ field_text('number') }}, {{ field_number('number') }}
from ({{ evaluate_formulas('subjects', source('definition', 'formula_steps'), 'operands') }})
where number is not null
