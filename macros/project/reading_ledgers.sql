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


{# Joins, as `days`, the run that last calculated an index on a date. #}
{% macro join_run(published_days, row, date='date') -%}
    inner join {{ published_days }} as days
        on
            {{ row }}.index_id = days.index_id
            and {{ row }}.{{ date }} > days.after_date
            and {{ row }}.{{ date }} <= days.to_date
{%- endmacro %}


{% macro member_weight(member, quote) -%}
    {{ member }}.shares * (coalesce({{ member }}.frozen_price, {{ quote }}.price) * {{ quote }}.fx_rate)
    / {{ member }}.market_value
{%- endmacro %}


{% macro member_status(member, quote) -%}
    case
        when {{ member }}.frozen_price is not null then 'frozen'
        when {{ quote }}.is_insolvent then 'insolvent'
        when {{ member }}.is_spin_off then 'spin_off'
        else 'member'
    end
{%- endmacro %}


{# Which run last calculated which days of each index: those after `after_date`, up to `to_date`. #}
{% macro calculated_days(publications) -%}
    select *
    from (
        select
            index_id,
            run_id,
            after_date,
            coalesce(
                min(after_date)
                    over (partition by index_id order by run_id desc rows between unbounded preceding and 1 preceding),
                date '9999-12-31'
            ) as to_date
        from {{ published(publications) }}
        where is_published
    )
    where after_date < to_date
{%- endmacro %}
