-- Everything that moves value between members, short of a rebalance, on the close whose prices it uses.
-- Whether the security is held at that moment is for the holdings to say.
with series as (
    select
        series.*,
        indices.is_price_weighted,
        windows.from_date,
        windows.last_date
    from {{ source('definition', 'series') }} as series
    inner join {{ source('definition', 'indices') }} as indices on series.index_id = indices.index_id
    inner join {{ ref('windows') }} as windows on series.index_id = windows.index_id
),

exits as (
    select
        series.series_no,
        exits.* exclude (date),
        if(exits.treatment = 'pro_rata', exits.previous_date, exits.date) as date
    from {{ ref('exits') }} as exits
    semi join {{ ref('reachable') }} as reachable
        on exits.index_id = reachable.index_id and exits.security_id = reachable.security_id
    inner join series on exits.index_id = series.index_id
    where exits.treatment != 'hold'
),

shares_owed as (
    select series_no, date, security_id, {{ exact_sum('worth_sold') }} as worth
    from {{ ref('receipts') }}
    where phase = {{ phase('open_exits') }}
    group by series_no, date, security_id
),

transfers as materialized (
    select
        exits.series_no,
        exits.date,
        if(exits.treatment = 'pro_rata', {{ phase('open_exits') }}, {{ phase('close_exits') }}) as phase,
        exits.security_id,
        exits.type as cause,
        if(exits.treatment = 'freeze', 'freeze', 'leave') as action,
        exits.treatment != 'pro_rata' and exits.amount is not null and exits.type != 'merger' as ignores_exit_price,
        terms.cash + if(shares_owed.series_no is null, 0, shares_owed.worth) as terms,
        terms.last_price,
        terms.is_valued_at_terms,
        exits.unpriced_since,
        exits.is_written_off,
        terms.fault
    from exits
    left join {{ ref('exit_terms') }} as terms
        on
            exits.series_no = terms.series_no and exits.security_id = terms.security_id
            and exits.date = terms.previous_date
    left join shares_owed
        on
            exits.series_no = shares_owed.series_no and exits.security_id = shares_owed.security_id
            and exits.date = shares_owed.date

    union all by name
    select
        series.series_no,
        instructions.date,
        instructions.security_id,
        instructions.action,
        instructions.action as cause,
        instructions.other_security_id as receiver_id,
        instructions.weight,
        instructions.names_all,
        instructions.rulebook_id,
        if(
            instructions.follows_rebalance and events.date is not null,
            {{ phase('late_instructions') }},
            {{ phase('instructions') }}
        )
            as phase
    from {{ ref('dated_instructions') }} as instructions
    inner join series on instructions.index_id = series.index_id
    left join (select distinct index_id, effective_date as date from {{ ref('rebalances') }}) as events
        on instructions.index_id = events.index_id and instructions.date = events.date

    union all by name
    select
        series_no,
        date,
        phase,
        security_id,
        if(action = 'stock', 'merger', action) as cause,
        action,
        receiver_id,
        ratio,
        if(phase = {{ phase('open_exits') }}, worth_held - worth_sold, 0) as held_premium,
        fault
    from {{ ref('receipts') }}
    semi join (select * from series where not is_price_weighted) using (series_no)

    union all by name
    select
        series.series_no,
        successions.date,
        successions.phase,
        'successor' as cause,
        versions.rulebook_id,
        if({{ is_by_field('rulebooks') }}, 'add', 'succeed') as action,
        if(action = 'add', successions.successor_id, successions.security_id) as security_id,
        if(action = 'add', null, successions.successor_id) as receiver_id
    from {{ ref('successions') }} as successions
    inner join series on successions.index_id = series.index_id
    inner join {{ source('definition', 'versions') }} as versions
        on
            successions.index_id = versions.index_id
            and successions.date between versions.valid_from and versions.valid_to
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on versions.rulebook_id = rulebooks.rulebook_id

    -- At an anchor a member receives more or fewer of its own shares, and those of a spin-off that was pending.
    union all by name
    select
        series_no,
        anchor_date as date,
        {{ phase('anchor') }} as phase,
        'anchor' as cause,
        'stock' as action,
        security_id,
        security_id as receiver_id,
        ratio - 1 as ratio,
        worth - unit_value as held_premium
    from {{ ref('converted_members') }}
    where is_converted

    union all by name
    select
        series.series_no,
        series.from_date as date,
        {{ phase('anchor') }} as phase,
        'anchor' as cause,
        'spin_off' as action,
        conversions.security_id,
        conversions.spun_off_id as receiver_id,
        conversions.factor_before * conversions.spun_off_ratio as ratio
    from {{ ref('conversions') }} as conversions
    inner join series on conversions.series_no = series.series_no
    where conversions.spun_off_id is not null and not series.is_price_weighted
),

-- One that is added is sized against the peers: the securities with a size that the step does not name.
sizes as (
    select
        added.series_no,
        added.date,
        added.phase,
        added.security_id,
        bool_or(rulebooks.reads_on_fixing_day and {{ is_by_field('rulebooks') }}) as joins_at_median,
        max(if(reachable.security_id = added.security_id, {{ own_size('rulebooks', 'figure') }}, null)) as size,
        list({ 'security_id': reachable.security_id, 'size': {{ own_size('rulebooks', 'figure') }} })
        filter (where named.series_no is null) as peers
    from transfers as added
    inner join series on added.series_no = series.series_no
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on added.rulebook_id = rulebooks.rulebook_id
    inner join {{ ref('reachable') }} as reachable on series.index_id = reachable.index_id
    left join (
        select distinct series_no, date, phase, unnest([security_id, receiver_id]) as security_id from transfers
        where action not in ('spin_off', 'stock')
    ) as named
        on
            added.series_no = named.series_no and added.date = named.date and added.phase = named.phase
            and reachable.security_id = named.security_id
    {{ join_reading(
        ref('all_values'), 'figure', 'field_id', 'rulebooks.weight_field_id', 'added.date', 'reachable.security_id'
    ) }}
    where added.action = 'add'
    group by added.series_no, added.date, added.phase, added.security_id
)

select transfers.*, sizes.size, sizes.peers, sizes.joins_at_median
from transfers
inner join series on transfers.series_no = series.series_no
left join sizes
    on
        transfers.series_no = sizes.series_no and transfers.date = sizes.date and transfers.phase = sizes.phase
        and if(transfers.action = 'add', transfers.security_id, null) = sizes.security_id
where transfers.date between series.from_date and series.last_date
