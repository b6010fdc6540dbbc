# The three largest names may have 55% together.
name: Largest names capped
start: {date: 2024-09-20, level: 1000}
currencies: [EUR]
return_types: [PR, GTR]

schedule:
  rebalance: {months: [3, 6, 9, 12], day: third friday}

weighting:
  scheme: free_float_market_cap
  caps:
    - {largest: 3, total: 55%}

calculation: {rounding: {level: 2}}
