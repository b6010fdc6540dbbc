{#
    The currencies of each series of layer n on the days a hedge reads them, and its own hedges. `followed_currencies`
    has those of the layers below. Ends in `currencies_<n>` and `hedges_<n>`.
#}
{% macro hedge_currencies(n, hedge_days, basket_currencies, followed_currencies, series, fx_rates) %}
    next_days_{{ n }} as materialized (
        select days.*, asked.date as asked_on
        from exposed_{{ n }} as days
        inner join {{ hedge_days }} as asked on days.series_no = asked.series_no and days.day_no = asked.day_no + 1
    ),

    opening_parts_{{ n }} as (
        select
            series_no,
            asked_on,
            unnest(parts) as part,
            list_sum(list_transform(parts, lambda one: one.units * (one.previous_level * one.previous_fx_rate)))
                as whole
        from next_days_{{ n }}
    ),

    underlying_currencies_{{ n }} as materialized (
        select series_no, date, currency, {{ exact_sum('weight') }} as weight
        from (
            select own.*
            from {{ basket_currencies }} as own
            semi join (select * from next_days_{{ n }} where parts is null) as days
                on own.series_no = days.series_no and own.date = days.asked_on
            union all
            select
                parts.series_no,
                parts.asked_on,
                held.currency,
                held.weight * part.units * (part.previous_level * part.previous_fx_rate) / parts.whole
            from opening_parts_{{ n }} as parts
            left join {{ series }} as followed
                on
                    part.underlying_id = followed.index_id and part.return_type = followed.return_type
                    and part.currency = followed.currency
            inner join (
                select *, true as is_own from {{ basket_currencies }}
                union all
                select *, false from {{ followed_currencies }}
            ) as held
                on
                    coalesce(followed.series_no, parts.series_no) = held.series_no and parts.asked_on = held.date
                    and (part.underlying_id is null) = held.is_own
        )
        group by series_no, date, currency
    ),

    currencies_{{ n }} as (
        select days.series_no, held.date, held.currency, held.weight * days.applied_exposure * (1 - days.hedge_ratio)
        from underlying_currencies_{{ n }} as held
        inner join next_days_{{ n }} as days on held.series_no = days.series_no and held.date = days.asked_on
        union all
        select series_no, asked_on, currency, 1 - applied_exposure * (1 - hedge_ratio) from next_days_{{ n }}
    ),

    -- The weights only show that all currencies are known.
    selling_{{ n }} as (
        select days.series_no, days.day_no, held.currency, held.weight, days.hedge_ratio * held.weight as hedged_weight
        from exposed_{{ n }} as days
        inner join underlying_currencies_{{ n }} as held
            on days.series_no = held.series_no and days.reset_date = held.date
        where days.sold_hedges is null
        union all by name
        select series_no, day_no, 0 as weight, sold.currency, sold.hedged_weight, sold
        from (select series_no, day_no, unnest(sold_hedges) as sold from exposed_{{ n }})
        union all by name
        select series_no, day_no, currency, 1 as weight from exposed_{{ n }} where sold_hedges is not null
    ),

    marked_{{ n }} as (
        select
            days.series_no,
            days.day_no,
            held.weight,
            held.currency != days.currency and held.hedged_weight != 0 as is_foreign,
            {
                'currency': held.currency,
                'sold_on': days.reset_date,
                'hedged_weight': held.hedged_weight,
                'first_spot': coalesce(held.sold.first_spot, 1 / first_spot.rate),
                'first_forward': coalesce(held.sold.first_forward, if(
                    first_forward.fixed_on >= first_spot.fixed_on,
                    1 / first_spot.rate + (1 / first_forward.rate - 1 / first_spot.rate) * days.month_left_at_reset,
                    null
                )),
                'spot': 1 / spot.rate,
                'premium': 1 / forward.rate - 1 / forwards_spot.rate,
                'month_left': days.month_left,
                'spot_date': spot.fixed_on,
                'forward_date': forward.fixed_on
            } as hedge
        from exposed_{{ n }} as days
        inner join selling_{{ n }} as held on days.series_no = held.series_no and days.day_no = held.day_no
        {% for name, source, date in [
            ('first_spot', "'close'", 'days.reset_date'), ('first_forward', 'days.forwards', 'days.reset_date'),
            ('spot', "'close'", 'days.date'), ('forward', 'days.forwards', 'days.date'),
            ('forwards_spot', "'close'", 'forward.fixed_on')
        ] %}
            left join {{ fx_rates }} as {{ name }}
                on
                    {{ source }} = {{ name }}.fx_source and held.currency = {{ name }}.from_currency
                    and days.currency = {{ name }}.to_currency and {{ date }} = {{ name }}.date
        {% endfor %}
        where days.forwards is not null and not days.is_resumed and days.date > days.start_date
    ),

    hedges_{{ n }} as (
        select
            series_no,
            day_no,
            list(hedge order by hedge.currency) filter (where is_foreign) as hedges,
            {{ exact_sum('if(is_foreign, ' ~ hedge_gain('hedge', 'hedge.spot') ~ ', 0)') }} as hedge_return
        from marked_{{ n }}
        group by series_no, day_no
        having abs(sum(weight) - 1) < 1e-9
    )
{% endmacro %}
