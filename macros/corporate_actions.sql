{% macro is_dividend(type) -%}
    {{ type }} in ('cash_dividend', 'special_dividend')
{%- endmacro %}


{# Shares after for one before, for the actions that only re-divide a company. Null for any other. #}
{% macro split_ratio(type, ratio) -%}
    case {{ type }}
        when 'split' then {{ ratio }}
        when 'capital_reduction' then {{ ratio }}
        when 'stock_dividend' then 1 + {{ ratio }}
    end
{%- endmacro %}


{#
    The price after one action. `cash` is in the security's currency: the dividend, the subscription price with the
    dividend disadvantage, the offer, or a spun-off share's price. Nobody takes up rights or an offer at a loss.
#}
{% macro theoretical_price(price, type, ratio, cash) -%}
    case
        when {{ is_dividend(type) }} then {{ price }} - {{ cash }}
        when {{ type }} = 'spin_off' then {{ price }} - {{ ratio }} * {{ cash }}
        when {{ type }} = 'rights' and {{ cash }} >= {{ price }} then {{ price }}
        when {{ type }} = 'rights' then ({{ price }} + {{ ratio }} * {{ cash }}) / (1 + {{ ratio }})
        when {{ type }} = 'buyback' and {{ cash }} <= {{ price }} then {{ price }}
        when {{ type }} = 'buyback' then ({{ price }} - {{ ratio }} * {{ cash }}) / (1 - {{ ratio }})
        else {{ price }} / {{ split_ratio(type, ratio) }}
    end
{%- endmacro %}


{# The price after a list of {type, ratio, cash}, in order. #}
{% macro price_after_actions(price, actions) -%}
    list_reduce(
        {{ actions }},
        lambda running_price, event:
            {{ theoretical_price('running_price', 'event.type', 'event.ratio', 'event.cash') }},
        {{ price }}
    )
{%- endmacro %}


{# A member's shares on a day, given its price: a dividend reinvested at the ex-price makes them depend on it. #}
{% macro shares_at(member, price) -%}
    if(
        {{ member }}.ex_price_cash != 0,
        {{ round_half_up(
            member ~ '.shares_before * ((1 - ' ~ member ~ '.fee_rate) * (' ~ member ~ '.share_factor + '
            ~ member ~ '.ex_price_cash / ' ~ price ~ '))',
            member ~ '.share_places'
        ) }},
        {{ member }}.shares
    )
{%- endmacro %}


{# Adds a day's amounts, each paid on the shares that the actions before it have left. `factors` starts with a 1. #}
{% macro per_opening_share(amounts, factors) -%}
    list_sum(list_transform({{ amounts }}, lambda paid, place: paid * list_product({{ factors }}[:place])))
{%- endmacro %}
