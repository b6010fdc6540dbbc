-- The members whose prices are now in another unit or currency than when their shares were set, with the factor that
-- converts the shares. A unit has changed if the published prices of that day and of the anchor are both off by it.
with kept as (
    select
        members.*,
        series.currency,
        unnest([members.first_comparable, members.at_anchor]) as quote
    from {{ ref('kept_members') }} as members
    inner join {{ source('definition', 'series') }} as series on members.series_no = series.series_no
    where
        members.first_comparable.date < members.anchor_date and members.at_anchor.price > 0
        and (members.series_no, members.security_id) not in (
            select (series_no, security_id) from {{ ref('settled_conversions') }}
            where factor != 1
        )
),

-- Each published quote over the corrected one of the same close. A frozen price is never corrected.
ratios as (
    select
        kept.series_no,
        kept.security_id,
        kept.quote.date,
        if(kept.frozen_price is null, kept.quote.price / coalesce(overrides.value, closes.close), 1)
        * kept.quote.fx_rate / ({{ fx_rate('fx') }}) as ratio
    from kept
    asof inner join (
        select * from {{ ref('stg_prices') }}
        semi join kept using (security_id)
    ) as closes on kept.security_id = closes.security_id and kept.quote.close_date >= closes.date
    {{ join_listing(ref('stg_listings'), 'listings', 'kept.security_id', 'closes.date') }}
    inner join {{ ref('closing_fx') }} as fx
        on listings.currency = fx.from_currency and kept.currency = fx.to_currency and kept.quote.date = fx.date
    left join {{ ref('price_overrides') }} as overrides
        on
            kept.index_id = overrides.index_id and kept.security_id = overrides.security_id
            and kept.quote.date = overrides.date
),

-- Splits that only the record or only the inputs have lie between the two days, and are no change of unit.
splits as (
    select
        actions.series_no,
        actions.security_id,
        {{ product_of(
            "pow(actions.holder_shares, if(actions.outcome = 'made_up', 1, -1))",
            'actions.outcome, actions.ex_date, actions.type'
        ) }} as ratio
    from {{ ref('anchor_actions') }} as actions
    where
        actions.kind = 'split' and actions.outcome in ('made_up', 'taken_back')
        and actions.was_pending is not true
    group by actions.series_no, actions.security_id
),

converted_since as (
    select members.series_no, members.security_id, {{ product_of('earlier.factor', 'earlier.date') }} as factor
    from {{ ref('kept_members') }} as members
    inner join {{ ref('earlier_conversions') }} as earlier
        on members.series_no = earlier.series_no and members.kept_id = earlier.security_id
    where earlier.outcome = 'new_unit' and earlier.date > members.first_comparable.date
    group by members.series_no, members.security_id
),

compared as (
    select
        series_no,
        security_id,
        arg_min(ratios.ratio, ratios.date) / coalesce(any_value(converted_since.factor), 1) as factor,
        arg_max(ratios.ratio, ratios.date) / coalesce(any_value(splits.ratio), 1) as at_anchor
    from ratios
    left join splits using (series_no, security_id)
    left join converted_since using (series_no, security_id)
    group by series_no, security_id
    having count(*) filter (where ratios.ratio > 0) = 2
)

select series_no, security_id, factor
from compared
where abs(ln(factor)) > 0.02 and abs(ln(at_anchor / factor)) < abs(ln(at_anchor))
