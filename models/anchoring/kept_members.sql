-- Each member at an anchor, with its published quotes of three days: the anchor's, the one on which its shares were
-- last set, and the first since then that the inputs still reach.
with runs as (
    {{ calculated_days(source('ledger', 'publications')) }}
),

members as (
    select spans.*, coalesce(ids.security_id, spans.security_id) as lasting_id
    from {{ ref('kept_spans') }} as spans
    {{ join_lasting_id(ref('identities'), 'ids', 'spans.security_id', 'spans.anchor_date') }}
    where spans.valid_to = spans.anchor_date
),

-- A review that only removes members sets nobody's shares.
triggered as (
    select distinct index_id, return_type, currency, effective_date from {{ published(source('ledger', 'reviews')) }}
    where triggers is not null
),

settings as (
    select members.series_no, members.security_id, max(steps.close_date) as date
    from members
    inner join {{ published(source('ledger', 'share_changes')) }} as changes
        on {{ same_series('members', 'changes') }} and members.security_id = changes.security_id
    inner join {{ published(source('ledger', 'steps')) }} as steps
        on {{ same_series('changes', 'steps') }} and changes.date = steps.date and changes.phase = steps.phase
    left join triggered on {{ same_series('changes', 'triggered') }} and changes.date = triggered.effective_date
    where
        steps.close_date < members.anchor_date
        and (
            changes.shares_before is null
            or changes.cause in ('rebalance', 'reweighting', 'phasing', 'weight', 'add')
            or (changes.cause = 'adjustment' and triggered.effective_date is not null)
        )
    group by all
),

-- A close's trades belong to the run that calculated the next day, which may have had other prices for it.
kept_quotes as (
    select
        members.series_no,
        members.security_id,
        { 'date': quotes.date, 'close_date': quotes.close_date, 'price': quotes.price, 'fx_rate': quotes.fx_rate }
            as quote
    from members
    left join settings on members.series_no = settings.series_no and members.security_id = settings.security_id
    inner join {{ source('ledger', 'quotes') }} as quotes
        on
            members.market_id = quotes.market_id and members.security_id = quotes.security_id
            and quotes.date between coalesce(settings.date, members.start_date) and members.anchor_date
    inner join runs
        on
            members.index_id = runs.index_id
            and least(quotes.date + 1, members.anchor_date) between runs.after_date + 1 and runs.to_date
    where {{ is_in_force('quotes', 'runs.run_id') }}
)

select
    members.series_no,
    members.index_id,
    members.anchor_date,
    members.security_id as kept_id,
    members.lasting_id as security_id,
    members.shares,
    members.frozen_price,
    arg_max(quote, quote.date) as at_anchor,
    arg_min(quote, quote.date) filter (where quote.price > 0 and quote.close_date is not null) as when_set,
    arg_min(quote, quote.date) filter (where quote.price > 0 and quote.close_date >= securities.first_close_date)
        as first_comparable
from members
left join kept_quotes on members.series_no = kept_quotes.series_no and members.security_id = kept_quotes.security_id
left join {{ ref('stg_securities') }} as securities on members.lasting_id = securities.security_id
group by all
