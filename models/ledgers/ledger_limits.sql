select distinct
    readings.index_id,
    readings.basis,
    readings.date,
    readings.rule,
    readings.label,
    readings.subject,
    readings.is_count,
    readings.is_minimum,
    readings.bound,
    readings.value
from {{ ref('limit_readings') }} as readings
inner join {{ ref('verdicts') }} as verdicts on readings.index_id = verdicts.index_id
where
    verdicts.is_published
    and readings.date <= verdicts.last_date
    and (readings.date > verdicts.after_date or readings.basis = 'live')
