-- What one kept share of each member becomes at its anchor: `ratio` shares, which with any cash and spun-off shares
-- have the `worth` of the corrected close.
with converted as (
    select
        conversions.series_no,
        conversions.security_id,
        {{ product_of('conversions.factor', 'conversions.factor') }} as factor,
        {{ exact_sum("if(outcome = 'taken_back', 0, factor_before * cash)") }} as cash,
        {{ exact_sum("if(outcome = 'taken_back', factor_before * cash, 0)") }} as cash_taken_back,
        {{ exact_sum(
            'if(spun_off_id is null, 0, factor_before * spun_off_ratio * spun_off.price * spun_off.fx_rate)'
        ) }} as spun_off_worth
    from {{ ref('conversions') }} as conversions
    inner join {{ source('definition', 'series') }} as series on conversions.series_no = series.series_no
    inner join {{ ref('anchors') }} as anchors on series.index_id = anchors.index_id
    left join {{ ref('quotes') }} as spun_off
        on
            series.market_id = spun_off.market_id and conversions.spun_off_id = spun_off.security_id
            and anchors.date = spun_off.date
    where conversions.outcome in ('new_unit', 'taken_back', 'made_up')
    group by conversions.series_no, conversions.security_id
)

select
    members.*,
    converted.series_no is not null as is_converted,
    coalesce(members.frozen_price, members.at_anchor.price) * members.at_anchor.fx_rate as kept_worth,
    coalesce(members.frozen_price, quotes.price) as price,
    quotes.fx_rate,
    if(
        is_converted,
        converted.factor + if(indices.formula = 'divisor' or converted.cash = 0, 0, converted.cash / quotes.price),
        1
    ) as ratio,
    coalesce(members.frozen_price, quotes.price) * quotes.fx_rate as unit_value,
    if(
        is_converted,
        converted.factor * unit_value + converted.cash * quotes.fx_rate + converted.spun_off_worth
        -- That cash was paid in the unit and currency of the kept history.
        + converted.cash_taken_back * members.at_anchor.fx_rate,
        unit_value
    ) as worth
from {{ ref('kept_members') }} as members
inner join {{ source('definition', 'series') }} as series on members.series_no = series.series_no
inner join {{ source('definition', 'indices') }} as indices on members.index_id = indices.index_id
left join converted on members.series_no = converted.series_no and members.security_id = converted.security_id
left join {{ ref('quotes') }} as quotes
    on
        series.market_id = quotes.market_id and members.security_id = quotes.security_id
        and members.anchor_date = quotes.date
