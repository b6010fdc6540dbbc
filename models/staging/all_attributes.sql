{% set names = var('attribute_models', []) %}
{{ config(materialized='work_table' if names else 'work_view') }}

-- The loaded attributes, and those of the users' own models that the var `attribute_models` names.
with supplied as (
    select date, security_id, attribute, value, number from {{ source('input', 'attributes') }}
    {% for name in ([names] if names is string else names) %}
        union all
        select
            cast(date as date),
            cast(security_id as varchar),
            lower(attribute),
            cast(value as varchar),
            coalesce(try_cast(value as double), cast(try_cast(value as boolean) as integer))
        from {{ ref(name) }}
    {% endfor %}
)

select * from supplied
{% if names %}
    qualify case
        when date is null or security_id is null or attribute is null
            then error('A row of attribute_models lacks its date, security_id or attribute.')
        when security_id not in (select security_id from {{ source('input', 'securities') }})
            then error('attribute_models names ' || security_id || ', which is not in securities.')
        when count(*) over (partition by date, security_id, attribute) > 1
            then error('The ' || attribute || ' of ' || security_id || ' is given twice for ' || date || '.')
        when not isfinite(number) then error('The ' || attribute || ' of ' || security_id || ' is ' || value || '.')
        else true
    end
{% endif %}
