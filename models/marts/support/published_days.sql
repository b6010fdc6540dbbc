{{ config(schema='index_ledger', contract={'enforced': false}) }}

-- Which run last calculated which days of each index.
-- depends_on: {{ ref('ledger_runs') }}
with runs as (
    select
        index_id,
        run_id,
        after_date,
        coalesce(
            min(after_date)
                over (partition by index_id order by run_id desc rows between unbounded preceding and 1 preceding),
            date '9999-12-31'
        ) as to_date
    from {{ published(ref('ledger_publications')) }}
    where is_published
)

select * from runs
where after_date < to_date
