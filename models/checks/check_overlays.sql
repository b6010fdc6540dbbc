-- An overlay has its underlying, a fresh cash rate and fresh forwards, an exposure within its bounds, and a level.
with overlay_days as (
    select days.*, indices.stale_after_days, indices.level_places, indices.max_fx_move, indices.max_move
    from {{ ref('overlay_levels') }} as days
    inner join {{ source('definition', 'indices') }} as indices on days.index_id = indices.index_id
    where not days.is_resumed
),

parts as (
    select days.*, underlyings.ends_on, underlyings.start_date as underlying_start
    from (select index_id, date, currency, start_date, unnest(parts) as part from overlay_days) as days
    inner join {{ source('definition', 'indices') }} as underlyings on days.part.underlying_id = underlyings.index_id
),

hedges as (
    select
        *,
        'the forward of ' || forwards || ' from ' || currency || ' to ' || hedge.currency as subject,
        hedge.premium / hedge.spot as premium_share
    from (
        select index_id, date, currency, forwards, max_fx_move, unnest(hedges) as hedge from overlay_days
    )
),

found as (
    select
        index_id,
        date,
        'error' as severity,
        'missing_rate' as rule,
        'no ' || coalesce(rate_id || ' rate', 'entry of cash_rates') || ' on or before ' || previous_date as message
    from overlay_days
    where has_cash and date > start_date and cash_rate is null

    union all
    select
        index_id,
        min(date),
        'warning',
        'stale_rate',
        rate_id || ' has had no fix since ' || cash_rate_date || ', which is carried'
    from overlay_days
    where date > start_date and previous_date - cash_rate_date > stale_after_days
    group by index_id, rate_id, cash_rate_date

    union all
    select
        index_id, date, 'error', 'exposure',
        'the exposure of ' || {{ as_percent('exposure') }} || ' passes its maximum or the volatility target'
    from overlay_days
    where
        target is not null
        and (exposure not between 0 and max_exposure or (exposure - threshold) * volatility > target + 1e-9)

    union all
    select
        index_id, date, 'control', 'max_move',
        format('{} is at {:.6g} after {:.6g}. Rates are in percent a year', rate_id, cash_rate, previous_rate)
    from overlay_days
    inner join (
        select series_no, day_no, lag(cash_rate) over (partition by series_no order by day_no) as previous_rate
        from {{ ref('overlay_days') }}
    ) using (series_no, day_no)
    where
        max_move is not null and date > start_date
        and (abs(cash_rate - previous_rate) > 20 or (previous_rate > 2 and cash_rate < previous_rate / 10))

    union all
    select distinct
        index_id, null, 'warning', 'exposure',
        'the volatility target is ' || {{ as_percent('target') }} || '. Write 10% with its sign, or use leverage'
    from overlay_days
    where target >= 1

    union all
    select distinct
        index_id, null, 'warning', 'exposure',
        format(
            'a year counts as 252 returns of {} days each. Set periods_per_year, as a rule to {:.4g}',
            return_days, 252 / return_days
        )
    from overlay_days
    where return_days > 1 and periods_per_year = 252

    union all
    select
        index_id, null, 'warning', 'exposure',
        format(
            'a year counts as 252 returns, but the calendar has {:.0f} days a year. Set periods_per_year',
            {{ returns_per_year('date - previous_date') }}
        )
    from {{ ref('overlay_days') }}
    where return_days = 1 and periods_per_year = 252
    group by index_id, series_no
    having count(*) >= 20 and {{ returns_per_year('date - previous_date') }} != 252

    union all
    select
        index_id, date, 'error', 'zero_level',
        format(
            'the level would fall from {:.6g} to {:.6g}, as the underlying moves by {:+.4g}% at an exposure of {}{}. '
            || 'If the data is right, the index has ended: give it an end of {}',
            previous_level,
            round(level, 9) + 0,
            100 * (basket_level / previous_basket_level - 1),
            {{ as_percent('applied_exposure') }},
            if(points > 0, format(', and {:.6g} points are taken', points), ''), previous_date
        )
    from overlay_days
    where {{ round_half_up('level', 'level_places') }} <= 0 and previous_level is not null

    union all
    select
        index_id,
        date,
        'error',
        if(part.level is not null and part.fx_rate is null, 'missing_fx', 'underlying'),
        case
            when part.level is null
                then
                    part.underlying_id || ' has no level by ' || date
                    || if(date < underlying_start, ', as it starts on ' || underlying_start, '')
                    || if(date < start_date, '. The volatility target needs this much history before the start', '')
            when part.fx_rate is null
                then 'no FX rate from ' || part.currency || ' to ' || currency || ' for ' || part.underlying_id
            else part.underlying_id || ' ended on ' || ends_on || '. Give this index an end too'
        end
    from parts
    where part.level is null or part.fx_rate is null or date > ends_on

    union all
    select
        index_id, date, 'error', 'missing_fx',
        if(
            hedge.first_spot is null,
            'no FX rate from ' || currency || ' to ' || hedge.currency || ' by ' || hedge.sold_on,
            subject || ' has no fix on ' || hedge.sold_on || '. fx_rates needs a row with that source'
        )
    from hedges
    where hedge.first_forward is null or hedge.premium is null

    union all
    select
        index_id, min(date), 'warning', 'stale_fx',
        subject || ' has had no fix since ' || hedge.forward_date || ', whose premium is carried'
    from hedges
    where hedge.forward_date < hedge.spot_date
    group by index_id, subject, hedge.forward_date

    union all
    select
        index_id,
        date,
        if(premium_share between -0.5 and 1, 'control', 'error'),
        if(premium_share between -0.5 and 1, 'max_fx_move', 'bad_value'),
        subject
        || format(
            ' is {:+.0f}% from the spot. Give the outright rate, not its points or its inverse', 100 * premium_share
        )
    from (
        select * from hedges
        union all by name
        select * replace (hedge.first_forward / hedge.first_spot - 1 as premium_share) from hedges
        qualify date = min(date) over (partition by index_id)
    )
    where abs(premium_share) > max_fx_move or premium_share not between -0.5 and 1

    union all
    select index_id, date, 'error', 'underlying', 'the currencies that it holds on ' || reset_date || ' are not known'
    from overlay_days
    where hedge_return is null and hedges is null and basket_level is not null

    {% for table in ['instructions', 'level_adjustments'] %}
        union all
        select distinct index_id, null, 'error', 'underlying', 'it follows other indices, so it can have no {{ table }}'
        from {{ source('input', table) }}
        where index_id in (select index_id from overlay_days where parts is not null or not has_basket)
    {% endfor %}
)

select index_id, date, cast(null as varchar) as security_id, severity, rule, message from found
