{{ config(meta={'is_verdict': true}) }}

-- What has changed since each held index was last published: its definition, the engine, an underlying, or input rows.
with held as (
    select
        publications.*,
        publications.definition_hash != indices.definition_hash as has_new_definition,
        not contains(runs.versions, ', engine ' || invocation.engine_digest) as has_new_engine,
        differences.first_date
    from ({{ latest_publications(source('ledger', 'publications')) }}) as publications
    inner join (
        select index_id, min(date) as first_date from {{ ref('level_differences') }}
        group by all
    ) as differences on publications.index_id = differences.index_id
    inner join {{ source('ledger', 'runs') }} as runs on publications.run_id = runs.run_id
    inner join {{ source('definition', 'indices') }} as indices on publications.index_id = indices.index_id
    cross join {{ source('work', 'invocation') }} as invocation
),

changed_underlyings as (
    select held.index_id, list(distinct dependencies.underlying_id order by dependencies.underlying_id) as ids
    from held
    inner join {{ source('definition', 'dependencies') }} as dependencies on held.index_id = dependencies.index_id
    left join {{ published(source('ledger', 'publications')) }} as restatements
        on
            dependencies.underlying_id = restatements.index_id and held.run_id < restatements.run_id
            and restatements.is_published and restatements.restatement_reason is not null
    where restatements.index_id is not null or dependencies.underlying_id in (select index_id from held)
    group by held.index_id
),

-- Those about its members come first, and of them the nearest to the first day that differs.
input_rows as (
    select
        held.index_id,
        count(*) as changes,
        list(
            concat_ws(' ', changes.table_name, changes.security_id, changes.date) || ': ' || case
                when changes.old_row is null then concat('added ', changes.new_row)
                when changes.new_row is null then 'withdrew ' || changes.old_row
                else changes.old_row || ' became ' || changes.new_row
            end
            order by
                not changes.is_member,
                abs(changes.date - held.first_date) nulls first, changes.load_id, changes.security_id
        )[:3] as examples
    from held
    inner join {{ ref('touching_changes') }} as changes on held.index_id = changes.index_id
    group by held.index_id
)

select
    held.index_id,
    nullif(concat_ws(
        ' ',
        if(held.has_new_definition, 'The definition changed.', null),
        if(held.has_new_engine, 'The engine changed.', null),
        'It is built on ' || array_to_string(changed_underlyings.ids, ', ') || ', whose levels changed.',
        'The inputs changed: ' || array_to_string(input_rows.examples, '; ')
        || if(input_rows.changes > 3, '; and ' || input_rows.changes - 3 || ' more in input_history.changes.', '.')
    ), '') as causes
from held
left join input_rows on held.index_id = input_rows.index_id
left join changed_underlyings on held.index_id = changed_underlyings.index_id
