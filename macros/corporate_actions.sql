{# Actions with the properties of their type. `split_ratio` is the shares after for one before, if it is a split. #}
{% macro with_properties(actions, action_types) -%}
    select
        actions.*,
        types.* exclude (type),
        case when types.kind = 'split' then actions.ratio + cast(types.counts_new_shares as integer) end as split_ratio
    from {{ actions }} as actions
    inner join {{ action_types }} as types on actions.type = types.type
{%- endmacro %}


{# What `price_after_actions` needs to know of a row of actions. `cash` is as in `theoretical_price`. #}
{% macro price_terms(cash, action=none) -%}
    {%- set row = action ~ '.' if action else '' -%}
    { 'kind': {{ row }}kind, 'ratio': coalesce({{ row }}split_ratio, {{ row }}ratio), 'cash': {{ cash }} }
{%- endmacro %}


{#
    The price after one action. `cash` is in the security's currency: the dividend, the subscription price with the
    dividend disadvantage, the offer, or a spun-off share's price. Nobody takes up rights or an offer at a loss.
#}
{% macro theoretical_price(price, kind, ratio, cash) -%}
    case
        when {{ kind }} = 'dividend' then {{ price }} - {{ cash }}
        when {{ kind }} = 'spin_off' then {{ price }} - {{ ratio }} * {{ cash }}
        when {{ kind }} = 'rights' and {{ cash }} >= {{ price }} then {{ price }}
        when {{ kind }} = 'rights' then ({{ price }} + {{ ratio }} * {{ cash }}) / (1 + {{ ratio }})
        when {{ kind }} = 'buyback' and {{ cash }} <= {{ price }} then {{ price }}
        when {{ kind }} = 'buyback' then ({{ price }} - {{ ratio }} * {{ cash }}) / (1 - {{ ratio }})
        else {{ price }} / {{ ratio }}
    end
{%- endmacro %}


{# The price after a list of `price_terms`, in order. #}
{% macro price_after_actions(price, actions) -%}
    list_reduce(
        {{ actions }},
        lambda running_price, event:
            {{ theoretical_price('running_price', 'event.kind', 'event.ratio', 'event.cash') }},
        {{ price }}
    )
{%- endmacro %}


{# A member's shares on a day, given its price: a dividend reinvested at the ex-price makes them depend on it. #}
{% macro shares_at(member, price) -%}
    case
        when {{ member }}.ex_price_cash != 0
            then {{ round_half_up(
            member ~ '.shares_before * ((1 - ' ~ member ~ '.fee_rate) * (' ~ member ~ '.share_factor + '
            ~ member ~ '.ex_price_cash / ' ~ price ~ '))',
            member ~ '.share_places'
        ) }}
        else {{ member }}.shares
    end
{%- endmacro %}


{# A day's divisor, given the value of the shares and of the dividends that are reinvested across the index. #}
{% macro divisor_at(value, dividends) -%}
    coalesce({{ round_half_up(
        'cum_divisor * (' ~ value ~ ' / (' ~ value ~ ' + ' ~ dividends ~ '))', 'divisor_places'
    ) }}, divisor)
{%- endmacro %}


{# Adds a day's amounts, each paid on the shares that the actions before it have left. `factors` starts with a 1. #}
{% macro per_opening_share(amounts, factors) -%}
    list_sum(list_transform({{ amounts }}, lambda paid, place: paid * list_product({{ factors }}[:place])))
{%- endmacro %}


{#
    Each of `actions` under each treatment of its market. `reinvested` is what a series takes of a dividend, and
    `new_shares` what a holder takes up of rights or gives to a buyback: none, if the price would not move.
    One share becomes `holder_shares` and `holder_cash`.
#}
{% macro treat_actions(actions, treatments, own_tax_rates, tax_rates) %}
    select
        treated.*,
        case
            when not treated.is_dividend then 0
            when treated.is_regular and not treated.takes_regular_dividends then 0
            when treated.is_taxed then treated.cash * (1 - coalesce(treated.tax_rate, own_tax.rate, tax.rate))
            else treated.cash
        end as reinvested,
        case
            when treated.price_after = treated.price_before then 0
            when treated.kind = 'rights' then treated.ratio
            when treated.kind = 'buyback' then -treated.ratio
            else 0
        end as new_shares,
        coalesce(treated.split_ratio, 1 + new_shares) as holder_shares,
        if(treated.kind in ('rights', 'buyback'), -new_shares * treated.cash, reinvested) as holder_cash
    from (
        select
            treatments.* exclude (market_id),
            actions.*,
            actions.kind = 'dividend' as is_dividend,
            if(treatments.taxes_by_isin, actions.isin_country, actions.country) as tax_country
        from {{ actions }} as actions
        inner join {{ treatments }} as treatments on actions.market_id = treatments.market_id
    ) as treated
    asof left join {{ own_tax_rates }} as own_tax
        on
            treated.treatment_id = own_tax.treatment_id
            and treated.tax_country = own_tax.country
            and treated.ex_date >= own_tax.valid_from
    asof left join {{ tax_rates }} as tax on treated.tax_country = tax.country and treated.ex_date >= tax.valid_from
{% endmacro %}


{# Why a row of treat_actions cannot be applied, or null. #}
{% macro action_fault(fx_date) -%}
    case
        when cash is null and kind != 'split' and (not is_dividend or reinvested is null)
            then {
                'rule': 'missing_fx',
                'message': 'no FX rate from ' || cash_currency || ' to ' || price_currency || ' on ' || ({{ fx_date }})
            }
        when reinvested is null
            then {
                'rule': 'missing_tax',
                'message': 'no withholding tax rate for '
                || coalesce('country ' || tax_country, 'a security without a country')
            }
        when price_after <= 0 and kind != 'spin_off'
            then { 'rule': 'bad_action', 'message': 'it leaves nothing of the previous close of ' || previous_close }
    end
{%- endmacro %}


{#
    For each of `spin_offs` (security_id, action_no, other_security_id, ex_date, date): how many of the new security's
    shares, as they are priced on that date, one share of the ex-date is worth. No row means one.
#}
{% macro new_share_counts(spin_offs, action_moves) %}
    select
        spin_offs.security_id,
        spin_offs.action_no,
        spin_offs.date,
        {{ product_of(
            'pow(own.price_before / own.price_after, if(own.ex_date > spin_offs.ex_date, 1, -1))', 'own.action_no'
        ) }} as shares
    from (
        select distinct security_id, action_no, other_security_id, ex_date, date from {{ spin_offs }}
        where type = 'spin_off'
    ) as spin_offs
    inner join {{ action_moves }} as own on spin_offs.other_security_id = own.security_id
    where (own.ex_date > spin_offs.ex_date) = coalesce(own.priced_on <= spin_offs.date, false)
    group by spin_offs.security_id, spin_offs.action_no, spin_offs.date
{% endmacro %}
