with opening as (
    select
        members.*,
        {{ shares_at('members', 'members.opening_price') }} as opening_shares,
        opening_shares * (members.opening_price * members.previous_fx_rate) as value
    from {{ ref('member_moves') }} as members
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
        value / list_aggregate(list(value) over (
            partition by index_id, return_type, currency, previous_date, date order by security_id
            rows between unbounded preceding and unbounded following
        ), 'sum') as weight,
        {{ as_decimal('divisor') }} as divisor
    from opening
)

{{ with_names('lasting_rows', published(ref('ledger_identities')), source('input', 'securities')) }}
