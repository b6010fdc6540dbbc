{{ config(materialized='work_table') }}

-- The members of each lead series that lack a day's close, with their weight.
select
    steps.index_id,
    steps.step_no,
    absences.date,
    absences.security_id,
    absences.close_date,
    holdings.share_path[len(list_filter(holdings.change_days, lambda changed: changed <= absences.day_no)) + 1]
    * absences.value / market_values.market_value as weight
from {{ ref('holdings') }} as holdings
inner join {{ ref('steps') }} as steps on holdings.series_no = steps.series_no and holdings.step_no = steps.step_no
inner join {{ ref('absences') }} as absences
    on
        steps.market_id = absences.market_id and holdings.security_id = absences.security_id
        and absences.day_no between steps.first_day_no and steps.last_day_no
inner join {{ ref('market_values') }} as market_values
    on steps.series_no = market_values.series_no and absences.day_no = market_values.day_no
where steps.is_lead and holdings.is_held and holdings.frozen_price is null
