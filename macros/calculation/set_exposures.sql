{% macro target_exposure(day, volatility) -%}
    case
        when {{ volatility }} * {{ day }}.max_exposure <= {{ day }}.target then {{ day }}.max_exposure
        else {{ day }}.target / {{ volatility }}
    end
{%- endmacro %}


{# The exposure of each series of layer n: a fixed one, or that of a volatility target. Ends in `exposed_<n>`. #}
{% macro set_exposures(n) %}
    {% set by_day = 'partition by series_no order by day_no' %}
    returns_{{ n }} as (
        select
            series_no, day_no, start_day_no, target, max_exposure, windows, decays, periods_per_year, exposure_lag,
            threshold, has_zero_mean,
            basket_level / lag(basket_level, return_days) over ({{ by_day }}) as growth,
            if(has_log_returns, ln(if(growth > 0, growth, null)), growth - 1) as period_return
        from underlying_{{ n }}
        where target is not null
    ),

    windowed_{{ n }} as materialized (
        select
            * exclude (recent),
            if(len(recent) = list_max(windows), list_max(list_transform(windows, lambda size: if(
                has_zero_mean,
                list_sum(list_transform(recent[-size:], lambda value: value * value)) / size,
                list_var_samp(recent[-size:])
            ))), null) as variance
        from (
            select *, list_filter(
                list(period_return) over ({{ by_day }} rows list_max(windows) - 1 preceding),
                lambda value: isfinite(value)
            ) as recent
            from returns_{{ n }}
        )
    ),

    -- A decaying variance and a threshold both go on from the day before.
    carried_{{ n }} as (
        (
            select
                series_no,
                day_no,
                if(len(decays) = 0, [variance], list_transform(decays, lambda _: variance)) as variances,
                sqrt(periods_per_year * variance) as volatility,
                {{ target_exposure('days', 'volatility') }} as exposure
            from windowed_{{ n }} as days
            where variance is not null and (len(decays) > 0 or threshold > 0)
            qualify row_number() over ({{ by_day }}) = 1
        )

        union all

        select
            days.series_no,
            days.day_no,
            if(len(days.decays) = 0, [days.variance], list_transform(
                days.decays,
                lambda decay, place: decay * earlier.variances[place] + (1 - decay) * pow(days.period_return, 2)
            )) as new_variances,
            sqrt(days.periods_per_year * list_max(new_variances)) as new_volatility,
            if(
                days.day_no + days.exposure_lag > days.start_day_no + 1
                and abs({{ target_exposure('days', 'new_volatility') }} - earlier.exposure) < days.threshold - 1e-14,
                earlier.exposure,
                {{ target_exposure('days', 'new_volatility') }}
            )
        from carried_{{ n }} as earlier
        inner join windowed_{{ n }} as days on earlier.series_no = days.series_no and earlier.day_no + 1 = days.day_no
    ),

    targeted_{{ n }} as (
        select
            series_no,
            day_no,
            if(carried.day_no is null, sqrt(days.periods_per_year * days.variance), carried.volatility) as measured,
            if(carried.day_no is null, {{ target_exposure('days', 'measured') }}, carried.exposure) as aimed_at,
            days.exposure_lag
        from windowed_{{ n }} as days
        left join carried_{{ n }} as carried using (series_no, day_no)
    ),

    exposed_{{ n }} as materialized (
        select
            days.* exclude (exposure, cash_weight),
            targeted.measured as volatility,
            coalesce(days.exposure, targeted.aimed_at) as exposure,
            coalesce(days.exposure, targeted.lagged) as applied_exposure,
            if(days.has_cash, coalesce(days.cash_weight, if(days.is_excess_return, 0, 1) - applied_exposure), 0)
                as cash_weight,
            last_value(if(days.is_reset, coalesce(days.basket_level, 'nan'), null) ignore nulls)
                over ({{ by_day }} rows between unbounded preceding and 1 preceding) as previous_basket_level
        from underlying_{{ n }} as days
        left join (
            select *, lag(aimed_at, exposure_lag) over ({{ by_day }}) as lagged from targeted_{{ n }}
        ) as targeted using (series_no, day_no)
    )
{% endmacro %}
