-- An anchor or a takeover that does not fit the definition.
{% set parts, schedules = source('definition', 'parts'), source('definition', 'schedules') %}
with anchored as (
    select
        anchors.index_id,
        anchors.date,
        case
            when indices.start_date != anchors.start_date then 'start.date must stay ' || anchors.start_date
            when indices.ends_on < anchors.date then 'it cannot end before then. Use `indexsmith withdraw` first'
            when not days.is_open then 'that must stay a calculation day. Use `indexsmith withdraw` first'
            when overlay.series_no is not null and overlay.stored.level is null
                then
                    'it cannot gain an overlay or the series ' || series.return_type || ' ' || series.currency
                    || '. Give that a definition of its own'
            when
                anchors.had_overlay and indices.has_basket
                and not (
                    series.series_no in (select series_no from {{ ref('resumed_holdings') }})
                    and anchors.followed_indices = (series.series_no in (select series_no from {{ parts }}))
                )
                then
                    'it cannot gain its first security, nor gain its first index or lose its last beside securities. '
                    || 'Hold the securities through an index of their own'
            when anchors.had_overlay and overlay.series_no is null
                then 'it cannot lose its overlay. Write leverage: {exposure: 1} in its place'
            when not overlay.is_reset and not anchors.was_hedged
                then 'it cannot gain a hedge, which starts at a month''s end. Keep its history on such a day'
            when indices.has_basket and series.series_no not in (select series_no from {{ ref('resumed_holdings') }})
                then
                    'it cannot gain the series ' || series.return_type || ' ' || series.currency
                    || '. Give that a definition of its own'
            when
                (json_extract(indices.definition, '$.underlying') is distinct from anchors.kept_underlying)
                and (indices.has_basket or json_array_length(indices.definition, '$.underlying.weights') > 1)
                and indices.index_id not in (select index_id from {{ schedules }} where kind = 'rebalance')
                then 'the new securities and weights of its underlying need a schedule.rebalance to take effect at'
            when
                {{ phasing_rules('indices.definition', 'anchors.date') }}
                != {{ phasing_rules('anchors.kept_definition', 'anchors.date') }}
                and anchors.is_in_a_phase
                then 'the rebalance that is under way keeps its over_days and steps_in. Change them in an amendment'
            when indices.is_price_weighted and (
                select count(distinct held.shares) > 1 from {{ ref('resumed_holdings') }} as held
                where series.series_no = held.series_no
            ) then 'it cannot become price weighted'
        end as conflict
    from {{ ref('anchors') }} as anchors
    inner join {{ ref('windows') }} as windows on anchors.index_id = windows.index_id
    inner join {{ source('definition', 'indices') }} as indices on anchors.index_id = indices.index_id
    inner join {{ source('definition', 'series') }} as series on anchors.index_id = series.index_id
    inner join {{ ref('calendar_days') }} as days on indices.calendar_id = days.calendar_id and anchors.date = days.date
    left join {{ ref('overlay_days') }} as overlay on series.series_no = overlay.series_no and overlay.is_first
),

taken_over as (
    select
        steps.*,
        indices.base_level,
        steps.value_before / coalesce(indices.start_divisor, 1) as level,
        coalesce(steps.level_places, len(rtrim(split_part(cast(indices.base_level as varchar), '.', 2), '0'))) as places
    from {{ ref('step_results') }} as steps
    inner join {{ source('definition', 'indices') }} as indices on steps.index_id = indices.index_id
    where steps.takes_over and steps.is_lead
)

select
    index_id,
    cast(null as date) as date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'bad_anchor' as rule,
    'its history is kept up to ' || anchored.date || ', so ' || conflict as message
from anchored
where conflict is not null

union all
select
    index_id,
    date,
    null,
    'error',
    'bad_anchor',
    format(
        'start.shares, the day''s prices and the divisor give a level of {:.10g}, and start.level is {:.10g}: '
        || 'a gap of {:+.6g} points, or {:+.4f}%',
        level, base_level, level - base_level, 100 * (level / base_level - 1)
    )
from taken_over
where abs(level - base_level) > pow(10, -places) / 2 + 1e-12 * base_level

union all
select
    moved.index_id,
    null,
    null,
    'error',
    'bad_anchor',
    'its history is kept up to ' || anchors.date || ', so schedule.moved cannot bring the change of ' || moved.date
    || ' to ' || moved.moved_to || '. Choose a later day'
from {{ source('definition', 'moved_days') }} as moved
inner join {{ ref('anchors') }} as anchors on moved.index_id = anchors.index_id and moved.moved_to < anchors.date
anti join {{ ref('schedule') }} as events
    on moved.index_id = events.index_id and events.effective_date between moved.moved_to and anchors.date
where moved.moved_to > anchors.start_date
