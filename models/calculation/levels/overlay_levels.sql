{{ config(tags='shaped') }}

-- The levels of the indices that are calculated on top of a basket or of other indices, a layer at a time. Each layer
-- makes its underlyings from the published levels below it, sets its exposures, marks its hedges, and chains its days.
-- noqa: disable=PRS
{% set days, series = ref('overlay_days'), source('definition', 'series') %}
{% set overlays, parts = source('definition', 'overlays'), source('definition', 'parts') %}
{% set layers = layer_count() %}
with recursive followed as (
    select series.*, overlays.index_id is null as is_plain
    from {{ series }} as series
    left join {{ overlays }} as overlays on series.index_id = overlays.index_id
    where series.series_no in (select followed_no from {{ parts }})
),

plain_levels as (
    select series_no, index_id, date, basket_level as unrounded_level from {{ ref('basket_levels') }}
    where series_no in (select series_no from followed where is_plain)
),

followed_levels_1 as materialized (
    select followed.series_no, levels.date, levels.level
    from followed
    left join {{ ref('windows') }} as windows on followed.index_id = windows.index_id
    inner join {{ published(source('ledger', 'levels')) }} as levels on {{ same_series('followed', 'levels') }}
    where levels.is_due and (windows.index_id is null or levels.date <= windows.resume_date)
    union all
    select series_no, date, level from ({{ with_published_levels('plain_levels') }})
    where is_due
),

followed_currencies_1 as (
    select * from {{ ref('basket_currencies') }}
    where series_no in (select series_no from followed where is_plain)
),

{% for n in range(1, layers + 1) %}
    {% if n > 1 %}
        followed_levels_{{ n }} as materialized (
            select * from followed_levels_{{ n - 1 }}
            union all
            select series_no, date, level
            from ({{ with_published_levels(
                '(select series_no, index_id, date, level as unrounded_level from layer_' ~ (n - 1)
                ~ ' where not is_resumed)'
            ) }})
            where is_due
        ),

        followed_currencies_{{ n }} as materialized (
            select * from followed_currencies_{{ n - 1 }}
            union all
            select * from currencies_{{ n - 1 }}
        ),
    {% endif %}

    {{ combine_parts(n, days, 'followed_levels_' ~ n, parts, series, ref('closing_fx')) }},
    {{ set_exposures(n) }},
    {{ hedge_currencies(
        n, ref('hedge_days'), ref('basket_currencies'), 'followed_currencies_' ~ n, series, ref('fx_rates')
    ) }},

    days_{{ n }} as materialized (
        select
            days.*,
            hedges.hedges,
            case
                when days.forwards is null or days.date = days.start_date then 0
                when days.is_resumed then days.stored.hedge_return
                else hedges.hedge_return
            end as hedge_return
        from exposed_{{ n }} as days
        left join hedges_{{ n }} as hedges on days.series_no = hedges.series_no and days.day_no = hedges.day_no
    ),

    -- Only the columns of the formula, since the recursion reads them in every round.
    terms_{{ n }} as materialized (
        select
            series_no, day_no, is_reset, carry_places, basket_level, previous_basket_level, applied_exposure,
            cash_weight, cash_rate, fee, year_fraction, decay, points, hedge_return
        from days_{{ n }}
        where not is_resumed
    ),

    chain_{{ n }} as (
        select
            series_no,
            day_no,
            if(is_resumed, stored.previous_level, null) as previous_level,
            if(is_resumed, stored.level, base_level) as level,
            if(is_reset, {{ round_half_up('level', 'carry_places') }}, previous_level) as base
        from days_{{ n }}
        where if(is_resumed, is_first, date = start_date)

        union all

        select
            days.series_no,
            days.day_no,
            earlier.base,
            {{ overlay_level('days', 'earlier.base', 'days.basket_level', 'days.hedge_return') }} as new_level,
            if(days.is_reset, {{ round_half_up('new_level', 'days.carry_places') }}, earlier.base)
        from chain_{{ n }} as earlier
        inner join terms_{{ n }} as days on earlier.series_no = days.series_no and earlier.day_no + 1 = days.day_no
    ),

    layer_{{ n }} as materialized (
        select days.* exclude (stored), chain.previous_level, {{ finite('chain.level') }} as level
        from days_{{ n }} as days
        left join chain_{{ n }} as chain on days.series_no = chain.series_no and days.day_no = chain.day_no
    ){{ ',' if not loop.last }}
{% endfor %}

{% for n in range(1, layers + 1) %}
    select * from layer_{{ n }}
    {{ 'union all' if not loop.last }}
{% endfor %}
