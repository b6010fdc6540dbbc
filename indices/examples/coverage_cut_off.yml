# The largest companies of each country, down to 70% of its float value.
name: Coverage cut-off
start: {date: 2024-09-20, level: 1000}
currencies: [EUR]
return_types: [PR, GTR]

schedule:
  rebalance: {months: [3, 6, 9, 12], day: third friday}

selection:
  steps:
    - rank_by: market_cap
      order: descending
      cover: {field: free_float_market_cap, share: 70%, per: country}
      buffer: {enter: 60%, stay: 80%}

weighting: {scheme: free_float_market_cap}

calculation: {formula: divisor, rounding: {level: 2}}
