-- What an anchor did about actions and units, the rows that it still needs, and kept shares that no longer give the
-- kept level.
with anchored as (
    select
        windows.index_id,
        anchors.date as anchor_date,
        if(days.next_date <= arrivals.last_date, days.next_date, null) as first_date,
        windows.published_until = anchors.date as is_new,
        anchors.reason is not null as can_be_restated,
        'its history is kept up to ' || anchors.date as kept
    from {{ ref('anchors') }} as anchors
    inner join {{ ref('windows') }} as windows
        on anchors.index_id = windows.index_id and anchors.date = windows.resume_date
    inner join {{ ref('arrivals') }} as arrivals on anchors.index_id = arrivals.index_id
    inner join {{ ref('calendar_days') }} as days on windows.calendar_id = days.calendar_id and anchors.date = days.date
),

conversions as (
    select
        anchored.*,
        conversions.*,
        'the ' || conversions.type || ' of ' || conversions.security_id || ' on ' || conversions.ex_date as subject
    from {{ ref('conversions') }} as conversions
    inner join {{ source('definition', 'series') }} as series on conversions.series_no = series.series_no
    inner join {{ source('definition', 'treatments') }} as treatments on series.treatment_id = treatments.treatment_id
    inner join anchored on series.index_id = anchored.index_id
    where treatments.takes_regular_dividends or conversions.is_regular is not true
),

-- The anchor's close values the members, and a fixing day before it those that are still to be bought.
needed as (
    select series_no, security_id, anchor_date as date, frozen_price is null as needs_close
    from {{ ref('kept_members') }}
    union
    select series.series_no, targets.security_id, events.fixing_date, true
    from {{ ref('rebalances') }} as events
    inner join anchored
        on
            events.index_id = anchored.index_id
            and anchored.anchor_date between events.fixing_date and events.effective_date
    inner join {{ source('definition', 'series') }} as series on events.index_id = series.index_id
    inner join (
        select event_id, null as series_no, security_id from {{ ref('target_weights') }}
        union all
        select null, series_no, unnest(review.weights).security_id from {{ ref('resumed_reviews') }}
        where len(review.fired) > 0
    ) as targets on if(events.kind = 'review', series.series_no = targets.series_no, events.event_id = targets.event_id)
    where events.kind != 'start'
),

lacking as (
    select
        series.index_id,
        needed.security_id,
        if(
            quotes.security_id is null,
            'the row of ' || needed.security_id || ' in securities',
            if(
                needed.needs_close and quotes.price is null,
                'the last close of ' || needed.security_id || ' up to ' || needed.date || ' in prices',
                'the last rate from ' || securities.currency || ' to ' || series.currency || ' up to ' || needed.date
                || ' in fx_rates, for ' || needed.security_id
            )
        ) as what
    from needed
    inner join {{ source('definition', 'series') }} as series on needed.series_no = series.series_no
    left join {{ ref('stg_securities') }} as securities on needed.security_id = securities.security_id
    left join {{ ref('quotes') }} as quotes
        on series.market_id = quotes.market_id and needed.security_id = quotes.security_id and needed.date = quotes.date
    where (needed.needs_close and quotes.price is null) or quotes.fx_rate is null
)

select
    index_id,
    first_date as date,
    security_id,
    'warning' as severity,
    if(outcome = 'new_unit', 'anchor_unit', 'anchor_action') as rule,
    case outcome
        when 'new_unit'
            then format(
                'the prices of {} are in another unit or currency than in the kept history, so its shares are '
                || 'multiplied by {:.6g}', security_id, factor
            )
        when 'made_up'
            then subject || ' is not in the kept history, so it takes effect after the close of ' || anchor_date
        when 'taken_back'
            then
                subject || ' is in the kept history and has been corrected, so it is taken back after the close of '
                || anchor_date || if(moved_to > anchor_date, '. It takes effect again on ' || moved_to, '')
        when 'missed' then subject || ' is not in the kept history, and is not made up'
        else
            subject || ' stays in the kept history and its shares, though it '
            || coalesce('now takes effect on ' || moved_to, 'is no longer in corporate_actions')
    end as message
from conversions

union all
select
    index_id,
    null,
    security_id,
    'error',
    'bad_anchor',
    kept || ', but ' || subject || if(
        outcome = 'made_up',
        ' cannot be applied there: ' || coalesce(fault, 'a price is missing'),
        ' is in it, and cannot be taken back. Give it its old ex-date, or use --restate'
    )
from conversions
where
    fault is not null or factor * cash is null or (outcome = 'taken_back' and type = 'spin_off')
    or (spun_off_id is not null and (series_no, security_id) in (
        select (series_no, security_id) from {{ ref('converted_members') }} where worth is null
    ))

union all
select index_id, null, security_id, 'error', 'bad_anchor', kept || ', but it still needs ' || what || '. Load that row'
from lacking
inner join anchored using (index_id)

-- Two rounded levels can differ by a last digit, and reinvesting at the anchor by a basis point.
union all
select
    gaps.index_id,
    null,
    gaps.largest.security_id,
    'acceptable error',
    'anchor_gap',
    format(
        '{}, but at the corrected prices its shares give {:.8g} for {:.8g} ({} {}), and the hold reported a difference '
        || 'of at most {:.6g}. Most of it is {}, a share of which is worth {:.6g} for {:.6g}. Correct its closes or '
        || 'actions, {}or accept the gap',
        anchored.kept, gaps.kept_level + gaps.points, gaps.kept_level, gaps.return_type, gaps.currency,
        gaps.reported_points, gaps.largest.security_id, gaps.largest.worth, gaps.largest.kept_worth,
        if(anchored.can_be_restated, 'use --restate, ', '')
    )
from {{ ref('anchor_gaps') }} as gaps
inner join anchored on gaps.index_id = anchored.index_id
inner join {{ source('definition', 'indices') }} as indices on gaps.index_id = indices.index_id
where
    anchored.is_new
    and abs(gaps.points) > gaps.reported_points + coalesce(pow(10, -indices.level_places), 0) + 1e-4 * gaps.kept_level
qualify row_number() over (partition by gaps.index_id order by gaps.series_no) = 1

-- The first day after the anchor is compared with the corrected close, which no control has seen on a live day.
union all
select
    members.index_id,
    anchored.first_date,
    members.security_id,
    'control',
    'max_move',
    format(
        '{}: the corrected close of {} makes a share worth {:.6g}, where the kept history has {:.6g}',
        members.security_id, members.anchor_date, members.worth, members.kept_worth
    )
from {{ ref('converted_members') }} as members
inner join anchored on members.index_id = anchored.index_id
inner join {{ source('definition', 'series') }} as series on members.series_no = series.series_no and series.is_lead
inner join {{ source('definition', 'indices') }} as indices on members.index_id = indices.index_id
where
    anchored.first_date is not null and members.kept_worth > 0 and members.worth > 0
    -- A missed split changes the worth, and a new unit the price. Neither is a wrong close.
    and members.worth / members.kept_worth not between 1 / indices.max_move and indices.max_move
    and members.unit_value / members.kept_worth not between 1 / indices.max_move and indices.max_move
