# Equal weights, but a fund of EUR 100 million must not hold more than a day's trading in any name.
name: Liquidity cap
start: {date: 2024-09-20, level: 1000}
currencies: [EUR]
return_types: [PR, GTR]

fields:
  limit: min(value_traded(months=1), value_traded(months=2)) / 100_000_000

schedule:
  rebalance: {months: [3, 6, 9, 12], day: third friday}

weighting:
  scheme: equal
  caps:
    - {max: {field: limit}}

calculation: {rounding: {level: 2}}
