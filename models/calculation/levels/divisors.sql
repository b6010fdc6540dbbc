-- The divisor of each day. It takes the steps since the last close, then the cash that actions pay in or out, then the
-- fee, then the dividends that are reinvested at the close, and is rounded once. Shares never depend on it, so it has
-- a recursion of its own.
with recursive series as (
    select
        series.*,
        indices.divisor_places,
        indices.level_places,
        windows.calendar_id,
        windows.from_date,
        windows.next_date,
        if(windows.resume_date is null, {{ start_divisor('indices') }}, coalesce(levels.divisor, 1)) as first_divisor
    from {{ source('definition', 'series') }} as series
    inner join {{ source('definition', 'indices') }} as indices on series.index_id = indices.index_id
    inner join {{ ref('windows') }} as windows on series.index_id = windows.index_id
    left join {{ published(source('ledger', 'levels')) }} as levels
        on
            {{ same_series('series', 'levels') }}
            and windows.resume_date = levels.date
    where indices.formula = 'divisor'
),

overnight_steps as (
    select
        series_no,
        first_day_no as day_no,
        {{ product_of('divisor_ratio', 'step_no') }} as ratio,
        arg_min(value_before + if(kind = 'anchor', gap, 0), step_no) as closing_value,
        arg_max(value_after, step_no) as value_after,
        bool_or(uses_published_level) as uses_published_level,
        any_value(level_adjustment) as level_adjustment
    from {{ ref('step_results') }}
    where formula = 'divisor'
    group by series_no, first_day_no
),

cash_flows as (
    select
        series.series_no,
        actions.day_no,
        if(spans.from_day_no = actions.day_no, spans.shares_before, spans.shares) * actions.divisor_cash as cash,
        if(spans.from_day_no = actions.day_no, spans.shares_before, spans.shares)
        * if(actions.index_cash != 0, actions.index_cash * actions.fx_rate, 0) as closing_cash
    from series
    inner join {{ ref('share_spans') }} as spans on series.series_no = spans.series_no
    inner join {{ ref('action_factors') }} as actions
        on
            series.treatment_id = actions.treatment_id
            and spans.security_id = actions.security_id
            and actions.day_no between spans.from_day_no and spans.to_day_no
    where
        actions.is_last and spans.frozen_price is null
        and (actions.divisor_cash is distinct from 0 or actions.index_cash != 0)

    -- Spun-off shares have no part in the cash of actions dated up to their ex-date.
    union all
    select
        steps.series_no,
        steps.first_day_no,
        -givers.shares_before * receipts.undue_cash,
        -givers.shares_before * receipts.undue_index_cash
    from {{ ref('receipts') }} as receipts
    inner join {{ ref('steps') }} as steps using (series_no, date, phase)
    inner join {{ ref('holdings') }} as givers using (series_no, step_no, security_id)
    where
        steps.kind = 'spin_off' and (receipts.undue_cash != 0 or receipts.undue_index_cash != 0)
        and givers.shares_before > 0 and givers.frozen_price is null
),

action_cash as (
    select series_no, day_no, {{ exact_sum('cash') }} as cash, {{ exact_sum('closing_cash') }} as closing_cash
    from cash_flows
    group by series_no, day_no
),

changes as materialized (
    select
        series.series_no,
        series.divisor_places,
        series.level_places,
        days.day_no,
        steps.closing_value,
        steps.level_adjustment,
        steps.uses_published_level,
        if(steps.day_no is null, 1, steps.ratio) as step_ratio,
        if(action_cash.day_no is null, 0, action_cash.cash / coalesce(steps.value_after, previous.market_value))
            as cash_share,
        if(
            action_cash.day_no is null or action_cash.closing_cash = 0,
            0,
            action_cash.closing_cash / (today.market_value + action_cash.closing_cash)
        ) as closing_share,
        coalesce(fees.fee_rate, 0) as fee_rate
    from series
    inner join {{ ref('calculation_days') }} as days
        on series.calendar_id = days.calendar_id and days.date > series.from_date and days.date <= series.next_date
    left join overnight_steps as steps on series.series_no = steps.series_no and days.day_no = steps.day_no
    left join action_cash on series.series_no = action_cash.series_no and days.day_no = action_cash.day_no
    left join {{ ref('market_values') }} as previous
        on series.series_no = previous.series_no and days.day_no - 1 = previous.day_no
    left join {{ ref('market_values') }} as today on series.series_no = today.series_no and days.day_no = today.day_no
    left join {{ ref('daily_fees') }} as fees on series.index_id = fees.index_id and days.date = fees.date
),

divisors as (
    select
        series.series_no,
        days.day_no,
        series.first_divisor as opening_divisor,
        cast(null as double) as cum_divisor,
        series.first_divisor as divisor
    from series
    inner join {{ ref('calendar_days') }} as days
        on series.calendar_id = days.calendar_id and series.from_date = days.date

    union all

    select
        series_no,
        day_no,
        stepped,
        if(closing_share = 0, null, divisor + opening_change),
        {{ round_half_up('divisor + ' ~ round_half_up('change', 'divisor_places'), 'divisor_places') }}
    from (
        select
            changes.*,
            divisors.divisor,
            changes.step_ratio * if(
                changes.uses_published_level,
                changes.closing_value / (changes.level_adjustment + {{ round_half_up(
                    'changes.closing_value / divisors.divisor - changes.level_adjustment', 'changes.level_places'
                ) }}),
                divisors.divisor
            ) as stepped,
            -- Rounding the small change, and not the large result, keeps the last of 13 digits safe in a double.
            (stepped - divisors.divisor)
            + stepped * (changes.cash_share + changes.fee_rate) / (1 - changes.fee_rate) as opening_change,
            opening_change - (divisors.divisor + opening_change) * changes.closing_share as change
        from divisors
        inner join changes on divisors.series_no = changes.series_no and divisors.day_no + 1 = changes.day_no
    )
)

select * from divisors
