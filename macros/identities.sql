{#
    A security keeps one id for life in the models and ledgers: the first by which the record knew it. The inputs and
    outputs use the id of the day.
    Only the securities for which the two can differ are in `identities`.
#}
{% macro join_identity(identities, alias, given_id, date) -%}
    left join {{ identities }} as {{ alias }}
        on {{ given_id }} = {{ alias }}.given_id and {{ date }} between {{ alias }}.valid_from and {{ alias }}.valid_to
{%- endmacro %}


{# For an id in the record that a late id_change has since joined to an earlier one. #}
{% macro join_lasting_id(identities, alias, recorded_id, date) -%}
    {{ join_identity(
        '(select * from ' ~ identities ~ ' where given_id not in (select security_id from ' ~ identities ~ '))',
        alias, recorded_id, date
    ) }}
{%- endmacro %}


{# An input table under the lasting ids. Where a vendor has a row under both ids of a `key`, that of the day counts. #}
{% macro under_lasting_ids(table, identities, date, key) -%}
    select given.* from {{ table }} as given
    anti join {{ identities }} as ids on given.security_id = ids.given_id
    union all
    select given.* replace (ids.security_id as security_id)
    from {{ table }} as given
    inner join {{ identities }} as ids
        on given.security_id = ids.given_id and given.{{ date }} between ids.valid_from and ids.valid_to
    qualify rank() over (
        partition by ids.security_id, {{ key }}
        order by given.{{ date }} between ids.named_from and ids.named_to desc, ids.named_from desc
    ) = 1
{%- endmacro %}


{# Ties go by the id of the day: join it with this, and order by `ticker`. #}
{% macro join_ticker(identities, security_id, date) -%}
    left join {{ identities }} as tickers
        on {{ security_id }} = tickers.security_id and {{ date }} between tickers.named_from and tickers.named_to
{%- endmacro %}


{% macro ticker(security_id) -%}
    coalesce(tickers.given_id, {{ security_id }})
{%- endmacro %}


{# Rows with each lasting id replaced by the id of their day. #}
{% macro under_ids_of_the_day(rows, identities, date='date', column='security_id') -%}
    select lasting.* replace (coalesce(ids.given_id, lasting.{{ column }}) as {{ column }})
    from {{ rows }} as lasting
    left join {{ identities }} as ids
        on lasting.{{ column }} = ids.security_id and lasting.{{ date }} between ids.named_from and ids.named_to
{%- endmacro %}


{# The rows of `securities`, each with the days on which it holds. An id's first row covers all earlier days too. #}
{% macro dated_securities(securities) -%}
    (
        select
            * exclude (valid_from),
            case when row_number() over by_date = 1 then {{ beginning_of_time() }} else stored.valid_from end
                as valid_from,
            lead(stored.valid_from - 1, 1, date '9999-12-31') over by_date as valid_to
        from {{ securities }} as stored
        window by_date as (partition by security_id order by stored.valid_from nulls first)
    )
{%- endmacro %}


{% macro join_listing(listings, alias, security_id, date) -%}
    left join {{ listings }} as {{ alias }}
        on
            {{ security_id }} = {{ alias }}.security_id
            and {{ date }} between {{ alias }}.valid_from and {{ alias }}.valid_to
{%- endmacro %}


{# As under_ids_of_the_day, with the name and country of that day as the last columns. #}
{% macro with_names(rows, identities, securities) -%}
    select shown.*, listings.name, listings.country
    from ({{ under_ids_of_the_day(rows, identities) }}) as shown
    {{ join_listing(dated_securities(securities), 'listings', 'shown.security_id', 'shown.date') }}
{%- endmacro %}
