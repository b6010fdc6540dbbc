{{ config(materialized='work_table') }}

-- Signs of bad market data, whoever holds the security. A jump is a move by a factor above 1.4 either way, or
-- above 1.25 from the theoretical price on a split's day.
with suspects as (
    select
        *,
        greatest(split_ratio, 1 / split_ratio) >= 1.2 as is_split,
        -- A smaller action can hide in a day's move, but not in a close that was only repeated.
        (is_split or dilution >= if(raw_move = 1, 1.02, 1.2))
        and greatest(raw_move, 1 / raw_move) < pow(size, 1 / 3)
        and (is_split or raw_move = 1 or size <= 1.4) as lacks_jump
    from {{ ref('price_moves') }}
),

jumps as (
    select
        suspects.*,
        (
            select first(splits.date order by abs(splits.date - suspects.date), splits.date)
            from {{ ref('ex_closes') }} as splits
            where
                suspects.security_id = splits.security_id
                and splits.date between suspects.date - 14 and suspects.date + 14
                and abs(greatest(splits.split_ratio, 1 / splits.split_ratio) / suspects.size - 1) < 0.15
        ) as split_date
    from suspects
    where suspects.size > if(suspects.split_ratio is null, 1.4, 1.25) or suspects.lacks_jump
),

unchanged as (
    select
        security_id,
        date,
        close,
        close_no - row_number() over (partition by security_id order by close_no) as spell
    from {{ ref('closes') }}
    where close = previous_close
),

-- What the close would be if a bonus issue beside a rights issue were read in the other way.
other_readings as (
    select
        moves.*,
        if(bonuses.ratio_basis = 'before_rights', 'after', 'before') as other_basis,
        moves.comparable / moves.move * (1 + bonuses.ratio) / (1 + bonuses.other_ratio) as other_close
    from {{ ref('price_moves') }} as moves
    inner join {{ ref('stg_actions') }} as bonuses
        on moves.security_id = bonuses.security_id and moves.date = bonuses.priced_on
    where bonuses.other_ratio != bonuses.ratio
),

dividends as (
    select
        ex_closes.security_id,
        ex_closes.date,
        closes.previous_close,
        unnest(ex_closes.actions) as action
    from {{ ref('ex_closes') }} as ex_closes
    inner join {{ ref('closes') }} as closes
        on ex_closes.security_id = closes.security_id and ex_closes.date = closes.date
)

select
    security_id,
    date,
    case
        when lacks_jump then if(is_split, 'split_without_jump', 'action_without_jump')
        when size between 70 and 140 then 'unit_switch'
        else 'unexplained_jump'
    end as rule,
    closes || case
        when lacks_jump and is_split is not true
            then format(
                ' shows no trace of the {}: the close may be repeated from a halt, or the ex-date wrong',
                list_filter(actions, lambda action: not action.is_regular)[1].type
            )
        when lacks_jump
            then
                format(
                    ' shows no trace of the split of {:.6g}: the closes may already be adjusted, or the ex-date wrong',
                    split_ratio
                )
        when
            size between 70 and 140
            then ' is a hundredfold move: the unit may have switched, as between pence and pounds'
        else format(' is a move of {:+.0f}% that no action explains: ', 100 * (move - 1)) || case
            when
                split_date is not null
                then 'the split of ' || split_date || ' may be missing from some closes, or applied twice'
            when abs(size / round(size) - 1) < 0.04 or abs(size - 1.5) < 0.04 then 'a split may be missing'
            else 'the close may be wrong, or a corporate action missing or wrong'
        end
    end as message
from jumps

union all
select
    security_id,
    date,
    'stale_price',
    format('the close has been {:.6g} for 10 days running: the feed may be repeating itself', close)
from unchanged
qualify row_number() over (partition by security_id, spell order by date) = 9

union all
select
    security_id,
    date,
    'outsized_dividend',
    format(
        'a {} of {:.6g} is {:.0f}% of the previous close: it may be a spin-off, or in another unit',
        action.type, action.cash, 100 * action.cash / previous_close
    )
from dividends
where action.kind = 'dividend' and action.cash / previous_close > if(action.is_regular, 0.1, 0.25)

union all
select
    security_id,
    date,
    'ratio_basis',
    format(
        '{} is nearer to {:.6g} than to {:.6g}, so the stock_dividend may be for each share held {} the rights issue. '
        || 'If so, give it the ratio_basis {}_rights',
        closes, other_close, comparable / move, other_basis, other_basis
    )
from other_readings
where abs(ln(comparable / other_close)) < abs(ln(move))
