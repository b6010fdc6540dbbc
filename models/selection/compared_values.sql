{{ config(tags='shaped') }}

-- The fields that compare candidates, on each day they are read. A comparison is made on selection days and on the
-- fixing days that are read, and stands in between. The rest of a formula is read on the day.
-- noqa: disable=PRS
with days as (
    select event_id, rulebook_id, selection_date as date, kind = 'reweighting' as is_repeat
    from {{ ref('rebalances') }}
    union all
    select events.event_id, events.rulebook_id, events.fixing_date, true
    from {{ ref('rebalances') }} as events
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on events.rulebook_id = rulebooks.rulebook_id
    where rulebooks.reads_on_fixing_day
),

comparing as (
    select uses.rulebook_id, uses.field_id
    from {{ source('definition', 'rulebook_fields') }} as uses
    inner join {{ source('definition', 'fields') }} as fields on uses.field_id = fields.field_id
    where fields.stage > 0
),

pools as materialized (
    select distinct days.rulebook_id, days.date, selections.security_id
    from days
    semi join comparing using (rulebook_id)
    inner join {{ ref('selections') }} as selections on days.event_id = selections.event_id
    where selections.stage not in ('universe', 'screens')
    qualify days.is_repeat = min(days.is_repeat) over (partition by days.rulebook_id, days.date)
),

{{ compare_candidates('pools', ref('field_values'), stage_count()) }},

standing as materialized (
    select requests.field_id, requests.date, pool_values.security_id, pool_values.text, pool_values.number
    from (select * from {{ ref('field_requests') }} where comparison is not null) as requests
    inner join comparing on requests.field_id = comparing.field_id
    asof inner join (select distinct rulebook_id, date from pools) as worked_out
        on comparing.rulebook_id = worked_out.rulebook_id and requests.date >= worked_out.date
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
