-- A screen that passes a security without data stores no result for it.
with lasting_rows as (
    select
        selections.index_id,
        selections.selection_date,
        selections.security_id,
        screens.rule_no as screen_no,
        screens.name as screen,
        screens.description as requirement,
        coalesce(results.reading, 'no data') as reading,
        coalesce(case when selections.is_member then results.passes_as_member else results.passes end, true) as passes,
        coalesce(
            (selections.is_member and screens.exempts_members)
            or (selections.is_significant_ipo and screens.exempts_ipos),
            false
        )
            as is_exempt
    from {{ published(ref('ledger_selections')) }} as selections
    {{ join_run(ref('published_days'), 'selections', 'selection_date') }}
    inner join {{ published(ref('ledger_screens')) }} as screens on selections.rulebook_id = screens.rulebook_id
    left join {{ ref('ledger_screen_results') }} as results
        on
            screens.test_id = results.test_id
            and selections.selection_date = results.date
            and selections.security_id = results.security_id
            and {{ is_in_force('results', 'days.run_id') }}
    where selections.kind != 'reweighting'
)

{{ under_ids_of_the_day('lasting_rows', published(ref('ledger_identities')), 'selection_date') }}
