with opening as (
    select
        members.*,
        {{ shares_at('members', 'members.opening_price') }} as opening_shares,
        opening_shares * (members.opening_price * members.previous_fx_rate) as value
    from {{ ref('member_moves') }} as members
),

totals as (
    select
        *,
    {% for name, part in [('whole', 'value'), ('dividends', 'index_cash * previous_fx_rate')] %}
        list_aggregate(list({{ part }}) over by_day, 'sum') as {{ name }}{{ ',' if not loop.last }}
    {% endfor %}
    from opening
    window by_day as (
        partition by index_id, return_type, currency, previous_date, date order by security_id
        rows between unbounded preceding and unbounded following
    )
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
