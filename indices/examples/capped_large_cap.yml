# A benchmark of all large companies, by free-float size.
name: Capped large cap
start: {date: 2024-09-20, level: 1000}
currencies: [USD, EUR]
return_types: [PR, NTR, GTR]

schedule:
  rebalance: {months: [3, 6, 9, 12], day: third friday}
  selection: {days_before: 10}
  fixing: {days_before: 5}

selection:
  screens:
    # The buffer: a company joins at USD 8 billion, and leaves only below 6 billion.
    - {field: market_cap, min: 8_000_000_000, members: {min: 6_000_000_000}}
    - {field: free_float, min: 15%}

weighting:
  scheme: free_float_market_cap
  # So that uncapped members hold shares in proportion to their float shares.
  read_on: fixing_day
  caps:
    - {max: 25%}
    - {per: country, max: 50%}

calculation:
  formula: divisor
  rounding: {level: 2, divisor: 6}
