-- Targets that changed by the fixing day or are read again on it, weighted and capped again. Where that cannot be done,
-- each place keeps its last weight.
with names as (
    select *, if(is_reread, date, coalesce(received_date, chosen_on)) as selection_date
    from (
        select
            revision_id, event_id, rulebook_id, selection_date as chosen_on, date, is_reread, even_weight,
            unnest(targets, recursive := true)
        from {{ ref('revisions') }}
        where not is_after_fixing
    )
),

sized as materialized (
    select
        names.*,
        coalesce(names.origin_id, '+' || names.security_id) as place_id,
        coalesce(names.advised_weight, names.even_weight) as entry_weight,
        coalesce(
            {{ scheme_size('rulebooks', 'origins', 'figure') }},
            if(rulebooks.scheme in ('fixed', 'by_rank'), entry_weight, null)
        ) as scheme_size,
        if(scheme_size > 0 and isfinite(scheme_size), scheme_size, null) as size,
        names.security_id || ' has ' || {{ lack_of_size('fields', 'figure') }} as lack
    from names
    inner join {{ source('definition', 'rulebooks') }} as rulebooks on names.rulebook_id = rulebooks.rulebook_id
    left join {{ source('definition', 'fields') }} as fields on rulebooks.weight_field_id = fields.field_id
    left join {{ ref('selections') }} as origins
        on names.event_id = origins.event_id and names.origin_id = origins.security_id
    {{ join_reading(
        ref('all_values'), 'figure', 'field_id', 'rulebooks.weight_field_id',
        'names.selection_date', 'names.security_id'
    ) }}
),

members as (select revision_id as event_id, rulebook_id, selection_date, security_id, size from sized),

cappings as materialized (
    {{ cap_members(
        'members', source('definition', 'caps'), ref('identities'), ref('all_values'), ref('all_results')
    ) }}
),

totals as (
    select
        sized.revision_id,
        {{ total_size('sized.size') }} as size,
        coalesce(
            min(sized.lack) filter (where sized.size is null),
            any_value({{ lack_of_group('cappings.unknown.security_id', 'cappings.unknown.label') }})
        ) as lack,
        any_value(cappings.result.error) as conflict
    from sized
    left join cappings on sized.revision_id = cappings.event_id
    group by sized.revision_id
),

reweighted as (
    select
        sized.* exclude (lack),
        totals.lack,
        totals.conflict,
        totals.size as total_size,
        capped.bound_by,
        coalesce(totals.lack, totals.conflict) is null as is_reweighted,
        if(is_reweighted, coalesce(capped.weight, sized.size / totals.size), null) as weight
    from sized
    inner join totals on sized.revision_id = totals.revision_id
    left join (select event_id, unnest(result.weights, recursive := true) from cappings) as capped
        on sized.revision_id = capped.event_id and sized.security_id = capped.security_id
),

last_weights as (
    select event_id, place_id, date, weight from reweighted
    where is_reweighted
    union all
    select event_id, security_id, {{ beginning_of_time() }}, weight from {{ ref('target_weights') }}
    semi join names using (event_id)
),

standing as (
    select reweighted.* replace (coalesce(last_weights.weight, reweighted.entry_weight) as weight)
    from reweighted
    asof left join last_weights
        on
            reweighted.event_id = last_weights.event_id and reweighted.place_id = last_weights.place_id
            and reweighted.date >= last_weights.date
)

select
    standing.event_id,
    standing.date,
    standing.security_id,
    standing.is_reweighted,
    standing.is_reread,
    standing.lack,
    standing.conflict,
    standing.total_size,
    standing.bound_by,
    standing.weight / if(standing.is_reweighted, 1, sums.weight) as weight
from standing
inner join (select revision_id, {{ exact_sum('weight') }} as weight from standing group by revision_id) as sums
    on standing.revision_id = sums.revision_id
