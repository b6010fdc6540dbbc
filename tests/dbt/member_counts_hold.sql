-- Each selection has as many members as its rules allow, and so has the index on every day.
{% set from_date = audit_from() %}

with audited as ({{ audited_indices() }}),

chosen as ({{ audited_selections(from_date) }}),

selected as (
    select index_id, selection_date as date, rulebook_id, kind, count(*) as members from chosen
    group by all
),

held as (
    select index_id, return_type, currency, date, count(*) as members
    from {{ ref('index_compositions') }} as held
    -- A phased rebalance holds the old members beside the new.
    anti join {{ ref('index_schedule') }} as events
        on held.index_id = events.index_id and held.date between events.effective_date + 1 and events.phased_until
    where status != 'spin_off' and date >= {{ from_date }}
    group by all
),

-- An amended limit takes hold only with the next change of members, so the loosest counts here.
limits as (
    select index_id, min(coalesce(min_count, 0)) as min_count, max(coalesce(max_count, 1e9)) as max_count
    from {{ source('definition', 'versions') }}
    inner join {{ source('definition', 'rulebooks') }} using (rulebook_id)
    inner join audited using (index_id)
    where is_defined and defined_from < start_date
    group by all
)

select index_id, date, concat(members, ' members are held') as message
from held
inner join limits using (index_id)
where
    members > max_count
    -- A member that left at the open may be replaced after the close.
    or members + (
        select count(*) from {{ published(ref('ledger_share_changes')) }} as changes
        where
            {{ same_series('held', 'changes') }} and held.date = changes.date and changes.shares_before is null
            and changes.phase < {{ phase('open_exits') }} and changes.date >= {{ from_date }}
    ) < min_count

union all
select selected.index_id, selected.date, concat(selected.members, ' members are selected')
from selected
inner join {{ source('definition', 'rulebooks') }} as rulebooks on selected.rulebook_id = rulebooks.rulebook_id
left join {{ source('definition', 'steps') }} as steps on selected.rulebook_id = steps.rulebook_id and steps.is_last
where
    selected.members < rulebooks.min_count or selected.members > rulebooks.max_count
    or (selected.members > steps.keep_count and selected.kind != 'reweighting')

union all
{{ stopped_by(['member_count']) }}
