with days as (
    select
        events.index_id, events.event_id, events.rulebook_id, events.selection_date, unnest([
            events.selection_date, if(rulebooks.reads_on_fixing_day, events.fixing_date, null)
        ]) as date
    from {{ ref('rebalances') }} as events
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on events.rulebook_id = rulebooks.rulebook_id
    where events.rulebook_id in (select rulebook_id from {{ source('definition', 'shown_fields') }})
)

select distinct
    days.index_id,
    days.selection_date,
    days.date,
    selections.security_id,
    shown.field_no,
    shown.name as field,
    shown.formula,
    figures.number as value
from days
inner join {{ ref('verdicts') }} as verdicts on days.index_id = verdicts.index_id
inner join {{ ref('selections') }} as selections on days.event_id = selections.event_id
inner join {{ source('definition', 'shown_fields') }} as shown on days.rulebook_id = shown.rulebook_id
{{ join_reading(ref('all_values'), 'figures', 'field_id', 'shown.field_id', 'days.date', 'selections.security_id') }}
where
    verdicts.is_published and days.date > verdicts.after_date and days.date <= verdicts.last_date
    and selections.stage != 'universe' and (selections.is_selected or days.date = days.selection_date)
