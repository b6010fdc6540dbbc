-- What becomes of the targets between the selection day and the day they take effect. A row without a target_weight
-- changes a chosen name, and one with it is a place of its own. `growth` is the shares of `security_id` for one
-- fixing-day share of `fixed_security_id`, or without that for one unit of money.
with recursive happenings as (select * from {{ ref('pending_events') }}),

ordered as (
    select
        *,
        lag(moment, 1, 0) over (partition by series_no, event_id, security_id order by moment, action)
            as previous_moment
    from happenings
    where action != 'join'
),

revisions as (
    select
        series.series_no,
        revisions.event_id,
        revisions.date,
        lead(revisions.date - 1) over by_date as valid_to,
        row_number() over by_date = 1 as is_first
    from {{ ref('revisions') }} as revisions
    inner join {{ ref('rebalances') }} as events on revisions.event_id = events.event_id
    inner join {{ source('definition', 'series') }} as series on events.index_id = series.index_id
    where not revisions.is_after_fixing
    window by_date as (partition by series.series_no, revisions.event_id order by revisions.date)
),

revised as (
    select revisions.*, weights.security_id, weights.weight
    from revisions
    inner join {{ ref('revised_weights') }} as weights using (event_id, date)
),

first_places as (
    select distinct series_no, event_id, security_id from ordered
    anti join revisions using (series_no, event_id)
    union all by name
    select series_no, event_id, security_id, weight, date from revised
    where valid_to is null
    union all by name
    select series_no, event_id, security_id, weight, date, moment, ratio from happenings
    where action = 'join'
),

places as (
    select
        series_no,
        event_id,
        security_id as chosen_security_id,
        coalesce(moment, 0) as first_moment,
        weight as target_weight,
        if(moment is null, security_id, null) as fixed_security_id,
        security_id,
        if(moment is null, 1, ratio) as growth,
        false as has_left,
        false as is_merged,
        first_moment as moment,
        date as valid_from
    from first_places

    union all

    select
        places.series_no,
        places.event_id,
        places.chosen_security_id,
        places.first_moment,
        places.target_weight,
        if(ordered.action = 'rename', ordered.other_security_id, places.fixed_security_id),
        if(ordered.action in ('leave', 'grow'), places.security_id, ordered.other_security_id),
        places.growth * if(ordered.action in ('grow', 'merge', 'swap'), ordered.ratio, 1),
        if(ordered.action in ('grow', 'merge'), places.has_left, ordered.action in ('leave', 'forget')),
        places.is_merged or ordered.action = 'merge',
        ordered.moment,
        ordered.date
    from places
    inner join ordered
        on
            places.series_no = ordered.series_no
            and places.event_id = ordered.event_id
            and places.security_id = ordered.security_id
            and places.moment < ordered.moment
            and places.moment >= ordered.previous_moment
)

select
    * exclude (first_moment, moment),
    lead(valid_from - 1) over (partition by series_no, event_id, chosen_security_id, first_moment order by moment)
        as valid_to
from places
where valid_from is not null

union all by name
select
    series_no,
    event_id,
    security_id as chosen_security_id,
    weight as target_weight,
    security_id as fixed_security_id,
    security_id,
    1 as growth,
    false as has_left,
    false as is_merged,
    date as valid_from,
    valid_to
from revised
where valid_to is not null

-- Revised weights take the place of all the chosen ones.
union all by name
select
    revisions.series_no,
    revisions.event_id,
    chosen.security_id as chosen_security_id,
    true as has_left,
    false as is_merged,
    revisions.date as valid_from
from revisions
inner join {{ ref('target_weights') }} as chosen on revisions.event_id = chosen.event_id
where revisions.is_first
