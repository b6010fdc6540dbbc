-- Target weights that could not be made, do not add up, or cannot be turned into shares.
with events as (
    select * from {{ ref('rebalances') }}
    where is_in_window
),

totals as (
    select event_id, sum(weight) as weight from {{ ref('target_weights') }}
    group by all
),

unpriced as (
    select distinct
        events.event_id,
        events.index_id,
        events.fixing_date,
        quotes.security_id,
        quotes.price,
        series.currency
    from (
        select * from {{ ref('quotes') }}
        where coalesce(price * fx_rate, 0) = 0 and not is_insolvent
    ) as quotes
    inner join {{ source('definition', 'series') }} as series on quotes.market_id = series.market_id
    inner join events on series.index_id = events.index_id and quotes.date = events.fixing_date
)

select
    events.index_id,
    events.selection_date as date,
    cast(null as varchar) as security_id,
    'error' as severity,
    'weights_total' as rule,
    'the target weights add up to ' || printf('%.10g%%', 100 * totals.weight) as message
from totals
inner join events on totals.event_id = events.event_id
where abs(totals.weight - 1) > 1e-9

union all
select
    events.index_id,
    events.selection_date as date,
    targets.security_id,
    'error' as severity,
    'bad_value' as rule,
    targets.security_id || ' cannot be weighted: it has '
    || coalesce({{ lack_of_size('fields', 'figure') }}, 'no weight in the definition') as message
from {{ ref('target_weights') }} as targets
inner join events on targets.event_id = events.event_id
inner join {{ source('definition', 'rulebooks') }} as rulebooks on events.rulebook_id = rulebooks.rulebook_id
left join {{ source('definition', 'fields') }} as fields on rulebooks.weight_field_id = fields.field_id
{{ join_reading(
    ref('all_values'), 'figure', 'field_id', 'fields.field_id', 'events.selection_date', 'targets.security_id'
) }}
where targets.lacks_size

union all
select
    events.index_id,
    events.selection_date as date,
    cappings.unknown.security_id,
    'error' as severity,
    if(cappings.unknown is null, 'cap', 'bad_value') as rule,
    coalesce(
        {{ lack_of_group('cappings.unknown.security_id', 'cappings.unknown.label') }},
        cappings.result.error
    ) as message
from {{ ref('cappings') }} as cappings
inner join events on cappings.event_id = events.event_id
where cappings.unknown is not null or cappings.result.error is not null

union all
select
    unpriced.index_id,
    unpriced.fixing_date as date,
    unpriced.security_id,
    'error' as severity,
    if(unpriced.price > 0, 'missing_fx', 'missing_price') as rule,
    if(
        unpriced.price > 0,
        'no FX rate from ' || securities.currency || ' to ' || unpriced.currency || ' for ' || unpriced.security_id,
        'no price above zero, after rounding, for ' || unpriced.security_id
    )
    || ' on or before ' || unpriced.fixing_date as message
from unpriced
semi join {{ ref('target_weights') }} as targets
    on unpriced.event_id = targets.event_id and unpriced.security_id = targets.security_id
inner join {{ ref('stg_securities') }} as securities on unpriced.security_id = securities.security_id

union all
select distinct
    events.index_id,
    revised.date,
    cast(null as varchar) as security_id,
    'warning' as severity,
    'targets_stand' as rule,
    'the targets for ' || events.effective_date || ' cannot be weighted again, and stand: ' || revised.lack as message
from {{ ref('revised_weights') }} as revised
inner join events on revised.event_id = events.event_id
where revised.lack is not null and not revised.is_reread

union all
select distinct
    events.index_id,
    revised.date,
    null,
    'error',
    if(revised.lack is null, 'cap', 'bad_value'),
    'the targets cannot be weighted on the fixing day: ' || coalesce(revised.lack, revised.conflict)
from {{ ref('revised_weights') }} as revised
inner join events on revised.event_id = events.event_id
where revised.is_reread and not revised.is_reweighted

-- A formula may well leave large names free, but an attribute that frees them all is likelier to be in percent.
union all
select
    events.index_id,
    events.selection_date,
    null,
    'warning',
    'unmatched_value',
    'the limit "' || caps.label || '" is 100% or more for every member. Write 5% as 0.05, or with its % sign'
from events
inner join {{ source('definition', 'caps') }} as caps on events.rulebook_id = caps.rulebook_id
inner join {{ source('definition', 'fields') }} as fields on caps.limit_field_id = fields.field_id
inner join {{ ref('target_weights') }} as targets on events.event_id = targets.event_id
{{ join_reading(
    ref('all_values'), 'figure', 'field_id', 'fields.field_id', 'events.selection_date', 'targets.security_id'
) }}
where fields.source = 'attribute' and not caps.is_share_of_field
group by events.index_id, events.event_id, events.selection_date, caps.label
having min(caps.bound * figure.number) >= 1
