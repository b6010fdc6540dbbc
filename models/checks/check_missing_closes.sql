-- Too much of an index is valued, or bought, at a close that is not the day's.
with thin_days as (
    select
        index_id,
        step_no,
        date,
        {{ exact_sum('weight') }} as weight,
        list(security_id order by weight desc, security_id) as security_ids,
        sum(hash(security_id, close_date)) as cause
    from {{ ref('member_absences') }}
    group by index_id, step_no, date
),

of_members as (
    select thin_days.*
    from thin_days
    inner join {{ source('definition', 'indices') }} as indices on thin_days.index_id = indices.index_id
    anti join {{ ref('excused_days') }} as excused
        on thin_days.index_id = excused.index_id and thin_days.date = excused.date
    where thin_days.weight > indices.max_missing + 1e-9
),

revisions as (
    select * from {{ ref('revised_weights') }}
    qualify date = max(date) over (partition by event_id)
),

targets as not materialized (
    select event_id, security_id, weight from revisions
    union all
    select event_id, security_id, weight from {{ ref('target_weights') }}
    anti join revisions using (event_id)
),

-- The new weights that rest on a carried close: those of a fixing day, and those that a trade leaves.
purchases as (
    select
        events.index_id,
        absences.date,
        events.effective_date as trade_date,
        0 as step_no,
        targets.security_id,
        targets.weight
    from {{ ref('rebalances') }} as events
    inner join {{ source('definition', 'series') }} as series on events.index_id = series.index_id and series.is_lead
    inner join {{ ref('absences') }} as absences
        on series.market_id = absences.market_id and events.fixing_date = absences.date
    inner join targets on events.event_id = targets.event_id and absences.security_id = targets.security_id
    where events.kind != 'start' and events.fixing_date < events.effective_date

    union all
    select
        steps.index_id,
        steps.date,
        steps.date,
        steps.step_no,
        holdings.security_id,
        holdings.shares_after * absences.value / steps.value_after
    from {{ ref('step_results') }} as steps
    inner join {{ ref('absences') }} as absences on steps.market_id = absences.market_id and steps.date = absences.date
    inner join {{ ref('holdings') }} as holdings
        on
            steps.series_no = holdings.series_no and steps.step_no = holdings.step_no
            and absences.security_id = holdings.security_id
    where
        steps.is_lead and holdings.is_held and holdings.frozen_price is null
        and (
            steps.kind in ('rebalance', 'reweighting', 'phasing', 'adjustment', 'instruction')
            or (steps.kind = 'exit' and holdings.shares_before is null)
        )
),

thin_trades as (
    select
        index_id,
        date,
        trade_date,
        {{ exact_sum('weight') }} as weight,
        list(security_id order by weight desc, security_id) as security_ids
    from purchases
    anti join of_members using (index_id, date)
    anti join {{ ref('excused_days') }} using (index_id, date)
    group by index_id, date, trade_date, step_no
),

found as (
    select index_id, date, weight, security_ids, 'members with {:.1f}% of the weight' as subject
    from of_members
    qualify row_number() over (partition by index_id, step_no, cause order by date) = 1
    union all by name
    select thin_trades.*, 'securities with {:.1f}% of the new weights' as subject
    from thin_trades
    inner join {{ source('definition', 'indices') }} as indices on thin_trades.index_id = indices.index_id
    where thin_trades.weight > indices.max_missing + 1e-9
)

select
    index_id,
    date,
    cast(null as varchar) as security_id,
    'control' as severity,
    'max_missing' as rule,
    format(subject, 100 * weight) || ' have no close for the day: ' || {{ some_of('security_ids') }}
    || '. Load their closes when they come. If the exchange was closed, give that in holidays' as message,
    date as figure_date,
    trade_date
from found
