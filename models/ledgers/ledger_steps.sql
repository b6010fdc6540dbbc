-- The steps that did something. One taken at the open belongs to that day, and any other to the close before.
with steps as (
    select
        steps.*,
        {{ step_day('steps') }} as shown_date,
        closing.divisor as closing_divisor,
        -- Counted back from the next opening, which also has any reset to the published level.
        opening.opening_divisor / list_product(list_prepend(1, list(steps.divisor_ratio) over (
            partition by steps.series_no, steps.date
            order by steps.step_no rows between 1 following and unbounded following
        ))) as divisor_after
    from {{ ref('step_results') }} as steps
    left join {{ ref('divisors') }} as closing
        on steps.series_no = closing.series_no and steps.first_day_no - 1 = closing.day_no
    left join {{ ref('divisors') }} as opening
        on steps.series_no = opening.series_no and steps.first_day_no = opening.day_no
    where
        steps.spread is not null or steps.kind in ('start', 'exit', 'instruction', 'spin_off')
        or (
            steps.kind = 'anchor'
            and steps.series_no in (select series_no from {{ ref('converted_members') }} where is_converted)
        )
),

dated as (
    select
        *,
        if(
            kind = 'start',
            null,
            coalesce(lag(divisor_after) over (partition by series_no, date order by step_no), closing_divisor)
        )
            as divisor_before
    from steps
)

select
    series.index_id,
    series.return_type,
    series.currency,
    dated.shown_date as date,
    dated.date as close_date,
    dated.phase,
    dated.kind,
    dated.divisor_before,
    dated.divisor_after,
    dated.fee,
    -- What an anchor converts was neither gained nor lost on its day.
    if(dated.kind = 'anchor', 0, dated.gap) as gap
from dated
inner join {{ ref('published_series') }} as series on dated.series_no = series.series_no
where dated.date <= series.last_date and dated.shown_date between series.start_date and series.to_date
