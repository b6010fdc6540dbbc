{% macro same_series(one, other) -%}
    {{ one }}.index_id = {{ other }}.index_id
    and {{ one }}.return_type = {{ other }}.return_type
    and {{ one }}.currency = {{ other }}.currency
{%- endmacro %}


{#
    Joins a member's published quote on a day. Quotes are shared between indices, so each reads them as of its own run.
#}
{% macro join_quote(quotes, alias, member, date, security_id=none) -%}
    left join {{ quotes }} as {{ alias }}
        on
            {{ member }}.market_id = {{ alias }}.market_id
            and {{ security_id or member ~ '.security_id' }} = {{ alias }}.security_id
            and {{ date }} = {{ alias }}.date
            and {{ is_in_force(alias, member ~ '.run_id') }}
{%- endmacro %}
