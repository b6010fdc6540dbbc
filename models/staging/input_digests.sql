-- A fingerprint of all inputs up to each date. While it stands, nothing calculated up to that date can have changed.
{% set dated_by = {
    'securities': beginning_of_time(),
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
    'holidays': 'date - 366',
} %}

-- noqa: disable=PRS
with hashes as (
    {% for table, date in dated_by.items() %}
        select
            {{ date }} as date,
            sum(hash(entry)) * {{ 2 * loop.index + 1 }} as digest
        from {{ source('input', table) }} as entry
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
