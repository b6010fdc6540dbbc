# Equal weights, restored each quarter in five equal steps.
name: Equal weight, phased
start: {date: 2024-09-20, level: 1000}
currencies: [EUR]
return_types: [PR, GTR]

schedule:
  rebalance: {months: [3, 6, 9, 12], day: third friday, over_days: 5}

selection:
  screens:
    - {field: market_cap, min: 1_000_000_000}

weighting: {scheme: equal}

calculation: {rounding: {level: 2}}
