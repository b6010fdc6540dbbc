-- The moments at which an index's members affect one another, in order. Between two of them lies a period in which
-- each member's shares change on their own, so the path can be followed a period at a time and not a day at a time.
with series as (
    select
        series.*,
        indices.* exclude (index_id, name, definition),
        windows.* exclude (index_id, calendar_id)
    from {{ source('definition', 'series') }} as series
    inner join {{ source('definition', 'indices') }} as indices on series.index_id = indices.index_id
    inner join {{ ref('windows') }} as windows on series.index_id = windows.index_id
    where indices.has_basket
),

events as (
    select
        series.series_no,
        series.formula,
        series.resume_date,
        series.is_taken_over,
        series.currency = first(series.currency) over (partition by events.event_id order by series.series_no)
            as is_in_first_currency,
        events.*
    from {{ ref('rebalances') }} as events
    inner join series on events.index_id = series.index_id
    where events.is_in_window
),

year_ends as (
    select calendar_id, max(date) as date from {{ ref('calculation_days') }}
    group by calendar_id, year(date)
),

moments as (
    select
        series_no,
        effective_date as date,
        {{ phase('rebalance') }} as phase,
        if(kind = 'review', 'adjustment', kind) as kind,
        event_id,
        fixing_date,
        1 / len(phase_dates) as phase_share,
        case
            -- Given shares stand as they are, except in another currency, where they must be scaled to the level.
            when kind = 'start' and is_taken_over then if(is_in_first_currency, null, 'pro_rata')
            when formula = 'divisor' and kind != 'start' and phase_dates is null then 'divisor'
            else 'scale'
        end as spread
    from events
    where kind != 'start' or resume_date is null

    union all by name
    select series_no, selection_date as date, {{ phase('review') }} as phase, 'review' as kind, event_id, rulebook_id
    from events
    where kind = 'review' and coalesce(selection_date > resume_date, true)

    union all by name
    select series_no, fixing_date as date, {{ phase('fixing') }} as phase, 'fixing' as kind, event_id
    from events
    where formula = 'divisor' and kind != 'start' and fixing_date < effective_date and phase_dates is null

    union all by name
    select
        series.series_no,
        unnest(events.phase_dates[2:]) as date,
        {{ phase('rebalance') }} as phase,
        'phasing' as kind,
        'scale' as spread,
        unnest(generate_series(2, len(events.phase_dates))) / len(events.phase_dates) as phase_share
    from {{ ref('rebalances') }} as events
    inner join series on events.index_id = series.index_id
    where events.phase_dates is not null

    union all by name
    select
        transfers.series_no,
        transfers.date,
        transfers.phase,
        case transfers.phase
            when {{ phase('spin_offs') }} then 'spin_off'
            when {{ phase('close_exits') }} then 'exit'
            when {{ phase('open_exits') }} then 'exit'
            else 'instruction'
        end as kind,
        bool_or(transfers.action = 'weight' and transfers.names_all) as names_all,
        case
            when series.is_price_weighted and bool_or(transfers.action != 'freeze') then 'divisor'
            when bool_or(transfers.action = 'weight') then 'pro_rata'
            when not bool_or(transfers.action in ('leave', 'remove', 'add')) then null
            when series.exit_treatment = 'equal_split' and not bool_or(transfers.action in ('add', 'succeed'))
                then 'equal'
            when series.formula = 'divisor' then 'divisor'
            else 'pro_rata'
        end as spread
    from {{ ref('transfers') }} as transfers
    inner join series on transfers.series_no = series.series_no
    where transfers.phase != {{ phase('anchor') }}
    group by
        transfers.series_no, transfers.date, transfers.phase, series.exit_treatment, series.formula,
        series.is_price_weighted

    union all by name
    select
        series.series_no,
        anchors.date,
        {{ phase('anchor') }} as phase,
        'anchor' as kind,
        if(
            series.formula = 'divisor'
            and series.series_no in (select series_no from {{ ref('converted_members') }} where is_converted),
            'divisor',
            null
        ) as spread
    from series
    inner join {{ ref('anchors') }} as anchors on series.index_id = anchors.index_id

    -- A year without a rebalance is cut at its end, to keep periods short and give a daily run a place to resume.
    union all by name
    select series.series_no, year_ends.date, {{ phase('year_end') }} as phase, 'year_end' as kind
    from series
    inner join year_ends on series.calendar_id = year_ends.calendar_id
    anti join {{ ref('rebalances') }} as events
        on
            series.index_id = events.index_id
            and year(year_ends.date) = year(events.effective_date)
            and events.kind != 'review'
),

steps as (
    select
        moments.*,
        series.* exclude (series_no),
        cast(row_number() over in_order as integer) as step_no,
        lead(moments.date, 1, series.next_date) over in_order as end_date,
        moments.kind in ('rebalance', 'reweighting', 'phasing', 'adjustment', 'instruction') as is_trade,
        -- Whether a review trades is known only in the recursion.
        is_trade and count(*) filter (where is_trade and moments.kind != 'adjustment') over (
            partition by moments.series_no, moments.date
            order by moments.phase rows between unbounded preceding and 1 preceding
        ) = 0 as is_first_trade
    from moments
    inner join series on moments.series_no = series.series_no
    where moments.date between series.from_date and series.last_date
    window in_order as (
        partition by moments.series_no order by moments.date, moments.phase, moments.event_id, moments.kind
    )
),

-- Under the standard formula an annual fee changes the shares every day.
fees as (
    select
        steps.series_no,
        steps.step_no,
        list(1 - fees.fee_rate order by fees.date) as fee_factors
    from steps
    inner join {{ ref('daily_fees') }} as fees
        on steps.index_id = fees.index_id and fees.date > steps.date and fees.date <= steps.end_date
    where steps.formula = 'standard'
    group by all
)

select
    steps.series_no,
    steps.step_no,
    steps.index_id,
    steps.is_lead,
    steps.market_id,
    steps.treatment_id,
    steps.date,
    steps.phase,
    steps.kind,
    steps.event_id,
    steps.rulebook_id,
    steps.fixing_date,
    steps.spread,
    steps.phase_share,
    last_phased.steps_in_shares,
    steps.is_price_weighted,
    steps.kind = 'start' and steps.is_taken_over as takes_over,
    steps.formula,
    steps.level_places,
    steps.share_places,
    steps.end_date,
    first_day.next_date as first_date,
    first_day.day_no + 1 as first_day_no,
    last_day.day_no as last_day_no,
    fees.fee_factors,
    coalesce(steps.names_all, false) as names_all,
    if(
        steps.is_trade or (steps.kind = 'exit' and steps.exits_pay_fee and steps.spread is not null),
        versions.transaction_fee,
        0
    ) as transaction_fee,
    steps.is_first_trade and steps.carries_published and overlay.index_id is null as invests_published_level,
    if(steps.date > steps.first_date, coalesce(amounts.amount, 0), 0) as level_adjustment
from steps
inner join {{ ref('calendar_days') }} as first_day
    on steps.calendar_id = first_day.calendar_id and steps.date = first_day.date
inner join {{ ref('calendar_days') }} as last_day
    on steps.calendar_id = last_day.calendar_id and steps.end_date = last_day.date
inner join {{ source('definition', 'versions') }} as versions
    on steps.index_id = versions.index_id and steps.date between versions.valid_from and versions.valid_to
left join {{ source('definition', 'overlays') }} as overlay on steps.index_id = overlay.index_id
left join fees on steps.series_no = fees.series_no and steps.step_no = fees.step_no
asof left join (select * from {{ ref('rebalances') }} where phase_dates is not null) as last_phased
    on steps.index_id = last_phased.index_id and steps.date >= last_phased.effective_date
asof left join {{ source('input', 'level_adjustments') }} as amounts
    on steps.index_id = amounts.index_id and steps.date >= amounts.date
