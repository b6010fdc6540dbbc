-- An attribute that an index reads, and that has jumped since it last read it. A jump that was undone does no harm.
with jumps as (
    select distinct
        uses.index_id,
        uses.from_date as read_on,
        uses.trade_date,
        moves.*
    from {{ ref('securities_in_use') }} as uses
    inner join {{ ref('attribute_moves') }} as moves
        on uses.security_id = moves.security_id and uses.last_read_on < moves.date and uses.from_date >= moves.date
    inner join {{ ref('watched_attributes') }} as watched
        on uses.rulebook_id = watched.rulebook_id and moves.attribute = watched.attribute
    inner join {{ source('definition', 'indices') }} as indices on uses.index_id = indices.index_id
    where uses.role = 'candidate' and moves.size > indices.max_attribute_move
)

select
    index_id,
    read_on as date,
    security_id,
    'control' as severity,
    'max_attribute_move' as rule,
    format(
        '{}: {} is {:.10g} from {}, after {:.10g}{}. Check its unit',
        security_id, attribute, number, jumps.date, previous_number,
        if(split_ratio = 1, '', format(' and a split of {:.6g}', split_ratio))
    ) as message,
    jumps.date as figure_date,
    trade_date
from jumps
qualify
    abs(sum(ln(move)) over (partition by index_id, read_on, trade_date, security_id, attribute)) > abs(ln(move)) / 2
