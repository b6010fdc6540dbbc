-- Values that a rule needed and could not use. They matter only for a security that the index looked at that day.
with occasions as (select * from {{ ref('occasions') }}),

faults as materialized (
    select
        occasions.*,
        field_values.security_id,
        fields.name || ' of ' || field_values.security_id as subject,
        case
            when field_values.missing_fx is not null
                then {
                    'severity': 'error',
                    'rule': 'missing_fx',
                    'message': 'no FX rate from ' || field_values.missing_fx || ', needed for the ' || subject
                }
            when field_values.missing_volumes is not null
                then {
                    'severity': 'warning',
                    'rule': 'missing_volume',
                    'message': field_values.missing_volumes || ' closes of ' || field_values.security_id
                    || ' have no volume, and add nothing to its value traded'
                }
            when field_values.annual_dividends is not null
                then {
                    'severity': 'warning',
                    'rule': 'dividend_window',
                    'message': field_values.security_id || ' pays once a year, but the ' || fields.span
                    || ' months of its dividend yield hold ' || field_values.annual_dividends
                    || ' of its dividends. If an ex-date has moved, give dividend_yield a drift, such as drift=60'
                }
            else {
                'severity': 'error',
                'rule': 'bad_value',
                'message': 'the ' || subject || ' must be a number or a flag, not ' || field_values.text
            }
        end as fault
    from {{ ref('field_values') }} as field_values
    inner join {{ source('definition', 'rulebook_fields') }} as uses on field_values.field_id = uses.field_id
    inner join {{ source('definition', 'fields') }} as fields on uses.field_id = fields.field_id
    inner join occasions on uses.rulebook_id = occasions.rulebook_id and field_values.date = occasions.date
    where
        coalesce(field_values.missing_volumes, field_values.annual_dividends) is not null
        or (field_values.number is null and (uses.needs_number or field_values.missing_fx is not null))

    union all
    select
        occasions.*,
        results.security_id,
        null,
        {
            'severity': 'error', 'rule': 'bad_value', 'message':
            rules.name || ' needs a value for ' || results.security_id || ', which has ' || results.reading
        }
    from {{ ref('all_results') }} as results
    inner join {{ source('definition', 'rules') }} as rules on results.test_id = rules.test_id
    inner join occasions on rules.rulebook_id = occasions.rulebook_id and results.date = occasions.date
    where results.lacks_required_value
),

examined as (
    select events.index_id, events.selection_date as date, selections.security_id
    from {{ ref('selections') }} as selections
    inner join {{ ref('rebalances') }} as events on selections.event_id = events.event_id
    where selections.stage != 'universe' and events.index_id in (select index_id from faults)
    union all
    select index_id, date, unnest(review.members).security_id from {{ ref('step_results') }}
    where kind = 'review'
    union all
    select events.index_id, revised.date, revised.security_id
    from {{ ref('revised_weights') }} as revised
    inner join {{ ref('rebalances') }} as events on revised.event_id = events.event_id
    where revised.is_reread
    union all
    select index_id, received_date, joining_security_id from {{ ref('dated_instructions') }}
)

select
    index_id,
    date,
    security_id,
    fault.severity,
    fault.rule,
    fault.message
from faults
semi join examined using (index_id, date, security_id)
