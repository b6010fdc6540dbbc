-- Instructions that the index's rules refuse.
with steps as (
    select steps.* exclude (review), transfers.security_id, transfers.size
    from {{ ref('transfers') }} as transfers
    inner join {{ ref('step_results') }} as steps using (series_no, date, phase)
    where steps.kind = 'instruction'
),

positions as (
    select holdings.*
    from {{ ref('holdings') }} as holdings
    semi join steps on holdings.series_no = steps.series_no and holdings.step_no = steps.step_no
),

-- The steps in which some member without a weight of its own is there to take the rest.
with_other_members as (
    select distinct positions.series_no, positions.step_no
    from positions
    inner join steps using (series_no, step_no)
    anti join {{ ref('dated_instructions') }} as instructions
        on
            steps.index_id = instructions.index_id and steps.date = instructions.date
            and positions.security_id = instructions.security_id and instructions.action = 'weight'
    where positions.is_held
),

judged as (
    select
        instructions.*,
        joining.shares_before is null as is_newcomer,
        case
            when instructions.is_chained and subject.shares_before is null then null
            when count(*) over (partition by steps.series_no, instructions.date, instructions.security_id) > 1
                then 'another instruction for it takes effect on the same day'
            when instructions.action in ('remove', 'replace') and subject.shares_before is null
                then
                    'it is not a member at the close of ' || instructions.date || '. '
                    || if(
                        instructions.action = 'remove',
                        'If it has left already, withdraw the row. '
                        || 'To keep out a name that is only chosen, give it a weight of 0',
                        'If it has left by then, give the successor a weight, or the row an earlier effective_date'
                    )
            when instructions.joining_security_id is null then null
            when instructions.action = 'replace' and not joining.is_held then 'its successor leaves on the same day'
            when instructions.action = 'add' and joining.is_held is not true
                then 'the day''s weights for the whole index leave it out'
            when instructions.action = 'weight' and steps.is_price_weighted
                then 'under price weighting all members have the same shares. Use add'
            when
                instructions.named_weight > 1 and not instructions.names_all
                then 'the day''s weights add up to more than 100%'
            when securities.exit_date <= instructions.date and is_newcomer
                then securities.security_id || ' has had a ' || securities.exit_type
            when coalesce(quotes.price, 0) = 0 then securities.security_id || ' has no price'
            when quotes.fx_rate is null then 'there is no FX rate for ' || securities.currency
            when
                is_newcomer and failures.newcomer_failure is not null
                then securities.security_id || ' ' || failures.newcomer_failure
            when
                instructions.action = 'weight' and not instructions.names_all
                and (steps.series_no, steps.step_no) not in (select (series_no, step_no) from with_other_members)
                then
                    'the day''s weights add up to ' || {{ as_percent('instructions.named_weight') }}
                    || ', and no other member is left to take the rest'
            when instructions.action = 'add' and steps.size is null
                then 'the weighting scheme has no size for it on ' || instructions.date || '. Give it a weight instead'
            when instructions.action = 'add' and joining.shares_after is null and steps.value_before is not null
                then 'no other member has a size to compare it with. Give it a weight instead'
        end as refusal
    from {{ ref('dated_instructions') }} as instructions
    inner join (select distinct * from steps) as steps using (index_id, date, security_id)
    left join positions as subject using (series_no, step_no, security_id)
    left join positions as joining
        on
            steps.series_no = joining.series_no
            and steps.step_no = joining.step_no
            and instructions.joining_security_id = joining.security_id
    left join {{ ref('stg_securities') }} as securities on instructions.joining_security_id = securities.security_id
    left join {{ ref('quotes') }} as quotes
        on
            steps.market_id = quotes.market_id
            and instructions.joining_security_id = quotes.security_id
            and steps.date = quotes.date
    {{ join_reading(
        ref('screen_failures'), 'failures', 'rulebook_id', 'instructions.rulebook_id', 'instructions.received_date',
        'instructions.joining_security_id'
    ) }}
)

select
    index_id,
    date,
    coalesce(joining_security_id, security_id) as security_id,
    'error' as severity,
    'instruction' as rule,
    'the instruction of ' || received_date || ' to ' || action || ' ' || security_id || ' is refused: '
    || refusal || if(
        (index_id, date) in (select (index_id, date) from {{ ref('dated_instructions') }} where due_date < date),
        '. A disruption has moved earlier instructions to ' || date || ', where they act together with that day''s. '
        || 'To keep their order, give the later ones a later effective_date',
        ''
    ) as message
from judged
where refusal is not null

union all
select
    instructions.index_id,
    cast(null as date) as date,
    instructions.security_id,
    'warning' as severity,
    'instruction' as rule,
    'the instruction of ' || instructions.received_date
    || ' is from before the start, and is not carried out' as message
from {{ ref('dated_instructions') }} as instructions
inner join {{ ref('windows') }} as windows on instructions.index_id = windows.index_id
where instructions.date < windows.first_date
