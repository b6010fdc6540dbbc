-- The corporate actions that are in a series' kept shares: those it applied on their day or at an earlier anchor, less
-- those that an earlier anchor took back.
with runs as (
    {{ calculated_days(source('ledger', 'publications')) }}
),

on_their_day as (
    select
        spans.series_no,
        actions.security_id,
        actions.type,
        -- Formats 1 and 2 have only the day on which an action took effect.
        coalesce(actions.ex_date, actions.date) as ex_date,
        actions.action_id,
        actions.date as applied_on,
        actions.factor / actions.factor_before as factor,
        actions.holder_shares,
        actions.holder_cash
    from {{ ref('kept_spans') }} as spans
    inner join {{ source('ledger', 'actions') }} as actions
        on
            spans.treatment_id = actions.treatment_id and spans.security_id = actions.security_id
            and actions.date between greatest(spans.valid_from, spans.start_date + 1) and spans.valid_to
    inner join runs on spans.index_id = runs.index_id and actions.date between runs.after_date + 1 and runs.to_date
    where spans.frozen_price is null and {{ is_in_force('actions', 'runs.run_id') }}
),

applied as (
    select * from on_their_day
    union all by name
    select
        series_no, security_id, type, ex_date, action_id, date as applied_on, growth as factor, holder_shares,
        holder_cash
    from {{ ref('earlier_conversions') }}
    where outcome = 'made_up'
)

select applied.* replace (coalesce(ids.security_id, applied.security_id) as security_id)
from applied
{{ join_lasting_id(ref('identities'), 'ids', 'applied.security_id', 'applied.applied_on') }}
anti join {{ ref('earlier_conversions') }} as earlier
    on
        applied.series_no = earlier.series_no and applied.security_id = earlier.security_id
        and applied.type = earlier.type and applied.ex_date = earlier.ex_date
        and earlier.outcome = 'taken_back' and applied.applied_on = earlier.applied_on
