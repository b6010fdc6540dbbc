-- The watched attributes that change by a large factor. A share count is compared after the splits since the last one.
with changes as (
    select
        security_id,
        attribute,
        valid_from as date,
        number,
        lag(valid_from) over by_date as previous_date,
        lag(number) over by_date as previous_number
    from {{ ref('stg_attributes') }}
    where number > 0 and attribute in (select attribute from {{ ref('watched_attributes') }})
    window by_date as (partition by security_id, attribute order by valid_from)
),

splits as (
    select security_id, ex_date, action_no, split_ratio as share_ratio
    from {{ ref('stg_actions') }}
    where share_ratio is not null
),

moves as (
    select
        changes.*,
        coalesce(list_product(list(splits.share_ratio order by splits.action_no)), 1) as split_ratio
    from changes
    left join splits
        on
            if(changes.attribute = 'shares_outstanding', changes.security_id, null) = splits.security_id
            and changes.previous_date < splits.ex_date and changes.date >= splits.ex_date
    group by all
)

select
    *,
    number / previous_number / split_ratio as move,
    -- A free float cannot be above 1, unless all are given in percent.
    if(
        attribute = 'free_float' and (number > 1) != (previous_number > 1),
        cast('infinity' as double),
        greatest(move, 1 / move)
    ) as size
from moves
where size > (select max_attribute_move from {{ ref('control_limits') }})
