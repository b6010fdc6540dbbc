# The best half by the sum of two ranks, each within its country.
name: Composite score
start: {date: 2024-09-20, level: 1000}
currencies: [EUR]
return_types: [PR, GTR]

fields:
  score: rank(esg_score, by=country) + rank(-volatility(days=40), by=country)

schedule:
  rebalance: {months: [3, 6, 9, 12], day: third friday}

selection:
  steps:
    - {rank_by: score, order: ascending, keep: 50%, buffer: {stay: 75%}}

weighting: {scheme: equal}

calculation: {rounding: {level: 2}}
