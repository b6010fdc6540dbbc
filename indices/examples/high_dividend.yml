# The four highest dividend yields, weighted by yield.
name: High dividend
start: {date: 2025-07-01, level: 1000}
currencies: [EUR]
return_types: [PR, GTR]

fields:
  yield: dividend_yield(months=12)

schedule:
  rebalance: {months: [3, 6, 9, 12], day: third friday}
  selection: {days_before: 5}

selection:
  screens:
    - {field: yield, above: 0}
  steps:
    - {rank_by: yield, order: descending, keep: 4}

weighting:
  scheme: field
  field: yield
  caps:
    - {max: 30%}

calculation: {rounding: {level: 2}}
