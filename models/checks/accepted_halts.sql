{{ config(materialized='work_table') }}

-- The days of each halt that has been accepted, as the control on missing closes or as the member's late close.
-- It lasts until the member has a close again, and `findings` warns no more about it.
{% set absences, acceptances = ref('member_absences'), source('ledger', 'acceptances') %}
with thin_days as (
    select index_id, date, {{ finding_id('figure_date', 'message') }} as finding_id
    from {{ ref('check_missing_closes') }}
),

halts as (
    select absences.index_id, absences.security_id, absences.close_date
    from {{ absences }} as absences
    inner join thin_days on absences.index_id = thin_days.index_id and absences.date = thin_days.date
    where {{ is_accepted('thin_days', acceptances) }}

    -- By its words, since a run that resumes may not see the day on which the halt began.
    union
    select halted.*
    from (select distinct index_id, security_id, close_date from {{ absences }}) as halted
    inner join {{ acceptances }} as acceptances
        on contains(': ' || acceptances.message, ': ' || {{ late_close('halted.security_id', 'halted.close_date') }})
    where coalesce(acceptances.index_id = halted.index_id, true)
)

select index_id, security_id, date from {{ absences }}
semi join halts using (index_id, security_id, close_date)
