{# `rate` is between major currencies, and is rounded as such. #}
{% macro fx_rate(fx, places='null') -%}
    {{ round_half_up(fx ~ '.rate', places) }} * {{ fx }}.to_units / {{ fx }}.from_units
{%- endmacro %}


{#
    A rate for each of `pairs` (from_currency, to_currency) on each of `dates`, from each source in `fixes`: direct,
    inverse or crossed through one currency, whichever is freshest.
#}
{% macro best_rates(fixes, pairs, dates, currency_units) %}
    with major_pairs as (
        select
            pairs.from_currency,
            pairs.to_currency,
            coalesce(from_unit.major_currency, pairs.from_currency) as from_major,
            coalesce(to_unit.major_currency, pairs.to_currency) as to_major,
            coalesce(from_unit.units_per_major, 1) as from_units,
            coalesce(to_unit.units_per_major, 1) as to_units
        from {{ pairs }} as pairs
        left join {{ currency_units }} as from_unit on pairs.from_currency = from_unit.currency
        left join {{ currency_units }} as to_unit on pairs.to_currency = to_unit.currency
    ),

    major_fixes as (
        select
            fixes.fx_source,
            fixes.date,
            coalesce(base_unit.major_currency, fixes.base) as base,
            coalesce(quote_unit.major_currency, fixes.quote) as quote,
            fixes.rate * coalesce(base_unit.units_per_major, 1) / coalesce(quote_unit.units_per_major, 1) as rate
        from {{ fixes }} as fixes
        left join {{ currency_units }} as base_unit on fixes.base = base_unit.currency
        left join {{ currency_units }} as quote_unit on fixes.quote = quote_unit.currency
    ),

    legs as (
        select fx_source, base, quote, date, min((is_inverse, rate))[2] as rate, min(is_inverse) as is_inverse
        from (
            select fx_source, base, quote, date, rate, false as is_inverse from major_fixes
            union all
            select fx_source, quote, base, date, 1 / rate, true from major_fixes
        )
        group by fx_source, base, quote, date
    ),

    quoted as (select distinct fx_source, base, quote from legs),

    routes as (
        select distinct first_leg.fx_source, pairs.from_major, pairs.to_major, first_leg.quote as via
        from major_pairs as pairs
        inner join quoted as first_leg on pairs.from_major = first_leg.base
        left join quoted as second_leg
            on
                first_leg.fx_source = second_leg.fx_source and first_leg.quote = second_leg.base
                and pairs.to_major = second_leg.quote
        where pairs.from_major != pairs.to_major and (first_leg.quote = pairs.to_major or second_leg.base is not null)
    ),

    priced_routes as (
        select
            routes.*,
            dates.date,
            first_leg.rate * case when routes.via = routes.to_major then 1 else second_leg.rate end as rate,
            least(first_leg.date, second_leg.date) as fixed_on,
            case when routes.via = routes.to_major then cast(first_leg.is_inverse as integer) else 2 end as preference
        from routes
        cross join {{ dates }} as dates
        asof inner join legs as first_leg
            on
                routes.fx_source = first_leg.fx_source
                and routes.from_major = first_leg.base
                and routes.via = first_leg.quote
                and dates.date >= first_leg.date
        asof left join legs as second_leg
            on
                routes.fx_source = second_leg.fx_source
                and routes.via = second_leg.base
                and routes.to_major = second_leg.quote
                and dates.date >= second_leg.date
    ),

    major_rates as (
        select fx_source, from_major, to_major, date, rate, fixed_on
        from priced_routes
        where rate is not null
        qualify
            row_number() over (partition by fx_source, from_major, to_major, date
                order by fixed_on desc, preference, via) = 1
        union all
        select distinct 'close', pairs.from_major, pairs.to_major, dates.date, 1, dates.date
        from major_pairs as pairs
        cross join {{ dates }} as dates
        where pairs.from_major = pairs.to_major
    )

    select
        major_rates.fx_source,
        pairs.from_currency,
        pairs.to_currency,
        major_rates.date,
        major_rates.rate,
        pairs.from_units,
        pairs.to_units,
        major_rates.fixed_on
    from major_pairs as pairs
    inner join major_rates on pairs.from_major = major_rates.from_major and pairs.to_major = major_rates.to_major
{% endmacro %}
