# Caps that wait until the weights are well past them.
name: Two-stage caps
start: {date: 2024-09-20, level: 1000}
currencies: [EUR]
return_types: [PR, GTR]

schedule:
  rebalance: {months: [3, 6, 9, 12], day: third friday}

weighting:
  scheme: market_cap
  caps:
    # First any one name, then the large names together.
    - {max: 25%, when_above: 30%}
    - {above: 14%, total: 45%, when_above: 50%}

calculation: {rounding: {level: 2}}
