{{ config(schema='index_ledger', contract={'enforced': false}) }}

-- Each member of each series on each calculated day. `shares_before` are the shares before that day's own changes.
select
    levels.* exclude (published_in, superseded_in),
    days.run_id,
    holdings.market_id,
    holdings.treatment_id,
    holdings.security_id,
    holdings.shares,
    holdings.frozen_price,
    holdings.is_spin_off,
    case when holdings.valid_from = levels.date then holdings.shares_before else holdings.shares end as shares_before
from {{ published(ref('ledger_levels')) }} as levels
{{ join_run(ref('published_days'), 'levels') }}
inner join {{ published(ref('ledger_holdings')) }} as holdings
    on
        {{ same_series('levels', 'holdings') }}
        and levels.period_date = holdings.period_date
        and levels.date between holdings.valid_from and holdings.valid_to
