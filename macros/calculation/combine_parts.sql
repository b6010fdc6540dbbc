{#
    The underlying of each series of layer n. One that follows other indices holds units of each part, which are set
    anew at each rebalance. Ends in `underlying_<n>`.
#}
{% macro combine_parts(n, days, followed_levels, parts, series, closing_fx) %}
    {% set value = "list_sum(list_transform(%s, lambda units, place: units * %s[place]))" %}
    part_prices_{{ n }} as materialized (
        select
            days.series_no,
            days.day_no,
            any_value(days.is_rebalance) as is_rebalance,
            any_value(days.is_first) as is_first,
            any_value(days.is_resumed) as is_resumed,
            any_value(if(days.is_resumed, days.stored.basket_level, days.base_level)) as first_value,
            any_value(days.stored.parts) as stored_parts,
            list(parts.weight order by parts.part_no) as weights,
            list({
                'underlying_id': followed.index_id,
                'return_type': followed.return_type,
                'currency': followed.currency,
                'level': if(parts.followed_no is null, days.own_level, known.level),
                'level_date': if(parts.followed_no is null, days.date, known.date),
                'fx_rate': if(
                    coalesce(followed.currency = days.currency, true), 1, {{ fx_rate('fx', 'days.fx_places') }}
                )
            } order by parts.part_no) as quotes,
            list_transform(quotes, lambda quote: coalesce(quote.level * quote.fx_rate, 'nan')) as prices
        from {{ days }} as days
        inner join {{ parts }} as parts on days.series_no = parts.series_no
        left join {{ series }} as followed on parts.followed_no = followed.series_no
        asof left join {{ followed_levels }} as known on parts.followed_no = known.series_no and days.date >= known.date
        left join {{ closing_fx }} as fx
            on followed.currency = fx.from_currency and days.currency = fx.to_currency and days.date = fx.date
        where days.depth = {{ n }} and (days.is_first or not days.is_resumed)
        group by days.series_no, days.day_no
    ),

    resets_{{ n }} as materialized (
        select
            series_no, day_no, weights, prices,
            row_number() over (partition by series_no order by day_no) as reset_no
        from part_prices_{{ n }}
        where is_rebalance and len(weights) > 1 and (is_resumed or not is_first)
    ),

    units_{{ n }} as (
        select
            series_no,
            cast(0 as bigint) as reset_no,
            day_no - 1 as after_day_no,
            case
                -- An anchor keeps each part's value, whatever has become of its level on that day.
                when list_transform(stored_parts, lambda part: (part.underlying_id, part.return_type, part.currency))
                    is not distinct from
                    list_transform(quotes, lambda part: (part.underlying_id, part.return_type, part.currency))
                    then list_transform(
                        stored_parts, lambda part, place: part.units * (part.level * part.fx_rate / prices[place])
                    )
                when len(weights) = 1 and not is_resumed then [cast(1 as double)]
                else list_transform(weights, lambda weight, place: weight * first_value / prices[place])
            end as units
        from part_prices_{{ n }}
        where is_first

        union all

        select
            resets.series_no,
            resets.reset_no,
            resets.day_no,
            list_transform(
                resets.weights,
                lambda weight, part_no: weight * {{ value % ('held.units', 'resets.prices') }} / resets.prices[part_no]
            )
        from units_{{ n }} as held
        inner join resets_{{ n }} as resets on held.series_no = resets.series_no and held.reset_no + 1 = resets.reset_no
    ),

    combined_{{ n }} as (
        select
            days.series_no,
            days.day_no,
            {{ finite(value % ('held.units', 'days.prices')) }} as value,
            list_transform(days.quotes, lambda quote, place: struct_insert(
                quote,
                units := held.units[place],
                previous_level := days.previous_quotes[place].level,
                previous_fx_rate := days.previous_quotes[place].fx_rate
            )) as parts
        from (
            select *, lag(quotes) over (partition by series_no order by day_no) as previous_quotes
            from part_prices_{{ n }}
        ) as days
        asof inner join units_{{ n }} as held on days.series_no = held.series_no and days.day_no > held.after_day_no
    ),

    underlying_{{ n }} as (
        select
            days.*,
            case
                when days.is_resumed then days.stored.basket_level
                when combined.series_no is not null then combined.value
                when days.has_basket then days.own_level
                -- Cash alone follows nothing.
                else 1
            end as basket_level,
            if(days.is_resumed, days.stored.parts, combined.parts) as parts
        from {{ days }} as days
        left join combined_{{ n }} as combined on days.series_no = combined.series_no and days.day_no = combined.day_no
        where days.depth = {{ n }}
    )
{% endmacro %}
