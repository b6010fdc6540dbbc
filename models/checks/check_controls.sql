-- What is nearly certainly bad data. `findings` makes a control an error on a live day, and a warning on any other.
-- A notice is a warning that goes off with the controls.
with incidents as (
    select
        moves.security_id,
        moves.date,
        moves.previous_date,
        moves.previous_close,
        moves.move,
        'control' as severity,
        'max_move' as rule,
        moves.size,
        -- The warning's own words give the two one id.
        moves.security_id || ': ' || coalesce(
            anomalies.message,
            moves.closes || format(' is a move of {:+.0f}% after any actions', 100 * (moves.move - 1))
        ) as message
    from {{ ref('price_moves') }} as moves
    left join {{ ref('data_anomalies') }} as anomalies
        on
            moves.security_id = anomalies.security_id and moves.date = anomalies.date
            and anomalies.rule not in ('stale_price', 'outsized_dividend')
    where moves.size > (select max_move from {{ ref('control_limits') }})

    union all by name
    select * from {{ ref('fx_incidents') }}

    -- The first of a pair may be the wrong one, so it stops the index too, if both are known by then.
    union all by name
    select
        security_id,
        unnest([earlier_date, repeated.date]) as date,
        unnest(['early control', 'control']) as severity,
        'repeated_action' as rule,
        days as size,
        is_regular_dividend,
        message
    from {{ ref('repeated_actions') }} as repeated

    union all by name
    select
        market_id,
        security_id,
        min(date) as date,
        'notice' as severity,
        'late_price' as rule,
        security_id || ' has no close for the day, so that of ' || close_date || ' is carried' as message
    from {{ ref('absences') }}
    group by market_id, security_id, close_date
),

of_members as (
    select
        steps.index_id,
        incidents.date,
        if(incidents.rule like '%fx%', null, incidents.security_id) as security_id,
        incidents.severity,
        incidents.rule,
        incidents.message
    from {{ ref('holdings') }} as holdings
    inner join incidents on holdings.security_id = incidents.security_id
    inner join {{ ref('steps') }} as steps
        on
            holdings.series_no = steps.series_no and holdings.step_no = steps.step_no
            and incidents.date > steps.date and incidents.date <= steps.end_date
    inner join {{ source('definition', 'indices') }} as indices on steps.index_id = indices.index_id
    inner join {{ source('definition', 'treatments') }} as treatments on steps.treatment_id = treatments.treatment_id
    {% for name, date in [('today', 'date'), ('yesterday', 'previous_date')] %}
        left join {{ ref('price_overrides') }} as {{ name }}
            on
                steps.index_id = {{ name }}.index_id and incidents.security_id = {{ name }}.security_id
                and incidents.{{ date }} = {{ name }}.date
    {% endfor %}
    where
        holdings.is_held and (holdings.frozen_price is null or incidents.rule like '%fx%')
        and coalesce(incidents.market_id = steps.market_id, true)
        and case incidents.rule
            when 'max_move'
                then
                    today.value is null and exp(abs(ln(
                        incidents.move * coalesce(incidents.previous_close / yesterday.value, 1)
                    ))) > indices.max_move
            when 'max_fx_move' then incidents.size > indices.max_fx_move
            when 'repeated_action'
                then
                    incidents.size <= indices.repeated_action_days
                    and (treatments.takes_regular_dividends or not incidents.is_regular_dividend)
            else indices.has_controls
        end
),

-- On a disrupted day, or one whose level is set, missing closes are no news.
excused as (
    select index_id, date from {{ source('input', 'disruptions') }}
    union all
    select index_id, date from {{ source('input', 'overrides') }}
    where security_id is null
),

thin_days as (
    select
        index_id,
        step_no,
        date,
        {{ exact_sum('weight') }} as weight,
        list(security_id order by weight desc, security_id) as security_ids,
        sum(hash(security_id, close_date)) as cause
    from {{ ref('member_absences') }}
    anti join excused using (index_id, date)
    group by index_id, step_no, date
)

select * from of_members
where severity != 'notice' or (index_id, date) not in (select (index_id, date) from excused)

union all by name
select
    thin_days.index_id,
    thin_days.date,
    'control' as severity,
    'max_missing' as rule,
    format(
        'members with {:.1f}% of the weight have no close for the day: {}. Load their closes when they come. '
        || 'If the exchange was closed, give that in holidays',
        100 * weight, {{ some_of('security_ids') }}
    ) as message
from thin_days
inner join {{ source('definition', 'indices') }} as indices on thin_days.index_id = indices.index_id
where thin_days.weight > indices.max_missing + 1e-9
qualify row_number() over (partition by thin_days.index_id, step_no, cause order by thin_days.date) = 1
