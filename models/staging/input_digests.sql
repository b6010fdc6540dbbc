-- A fingerprint of all inputs up to each date. While it stands, nothing calculated up to that date can have changed.
{% set dated_by = {
    'prices': 'date',
    'fx_rates': 'date',
    'rates': 'date',
    'corporate_actions': 'ex_date',
    'attributes': 'date',
    'withholding_tax': 'valid_from',
    'market_classes': 'valid_from',
    'members': 'date',
    'instructions': 'date',
    'disruptions': 'date',
    'level_adjustments': 'date',
    'overrides': 'date',
    'holidays': 'date - 366',
} %}

-- noqa: disable=PRS
with mentions as (
    select security_id, min(date) as date
    from (
        {% for table in ['prices', 'attributes', 'members'] %}
            select security_id, date
            from {{ ref('all_attributes') if table == 'attributes' else source('input', table) }}
            union all
        {% endfor %}
        select unnest([security_id, other_security_id]), date from {{ source('input', 'instructions') }}
        union all
        select unnest([security_id, other_security_id]), ex_date from {{ source('input', 'corporate_actions') }}
    )
    group by all
),

hashes as (
    -- A security's row matters only from the first day on which another row names it. So does a change into its id.
    select greatest(mentions.date, if(entry.is_first, null, entry.valid_from)) as date, sum(hash(entry)) as digest
    from (
        select *, row_number() over (partition by security_id order by valid_from nulls first) = 1 as is_first
        from {{ source('input', 'securities') }}
    ) as entry
    inner join mentions on entry.security_id = mentions.security_id
    group by all
    union all
    select mentions.date, sum(hash(entry))
    from {{ source('input', 'corporate_actions') }} as entry
    inner join mentions on entry.other_security_id = mentions.security_id and entry.type = 'id_change'
    group by all
    union all
    {% for table, date in dated_by.items() %}
        select
            {{ date }} as date,
            sum(hash(entry)) * {{ 2 * loop.index + 1 }} as digest
        from {{ ref('all_attributes') if table == 'attributes' else source('input', table) }} as entry
        group by all
        union all
    {% endfor %}
    -- A holiday can move a selection day up to a year before it.
    select
        date - 366 as date,
        sum(hash(holiday)) as digest
    from {{ source('calendar', 'exceptions') }} as holiday
    group by all
    union all
    select
        {{ beginning_of_time() }} as date,
        hash(engine_digest) as digest
    from {{ source('work', 'invocation') }}
)

select
    date,
    cast(sum(sum(digest)) over (order by date) as varchar) as digest
from hashes
group by date
