with opening as (
    select
        members.index_id,
        members.return_type,
        members.currency,
        members.previous_date,
        members.date,
        members.security_id,
        {{ shares_at('members', 'members.opening_price') }} as opening_shares,
        members.opening_price,
        members.previous_fx_rate,
        opening_shares * (members.opening_price * members.previous_fx_rate) as value,
        members.index_cash,
        members.cum_divisor,
        members.divisor,
        members.divisor_places
    from {{ ref('member_moves') }} as members
),

totals as (
    {{ with_totals(
        'opening',
        group_by=['index_id', 'return_type', 'currency', 'previous_date', 'date'],
        order_by='security_id',
        sums={'whole': 'value', 'dividends': 'index_cash * previous_fx_rate'}
    ) }}
),

lasting_rows as (
    select
        index_id,
        return_type,
        currency,
        previous_date,
        date,
        security_id,
        opening_shares as shares,
        opening_price as price,
        previous_fx_rate as fx_rate,
        value / whole as weight,
        {{ as_decimal(divisor_at('whole', 'dividends')) }} as divisor
    from totals
)

{{ with_names('lasting_rows', published(ref('ledger_identities')), source('input', 'securities')) }}
