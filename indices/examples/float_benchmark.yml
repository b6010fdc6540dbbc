# The five largest companies at their float shares, with a buffer, and a successor for any that leaves.
name: Float benchmark with a rank buffer
start: {date: 2024-09-20, level: 1000}
currencies: [EUR]
return_types: [PR, GTR]

schedule:
  rebalance: {months: [3, 6, 9, 12], day: third friday}
  selection: {day: last, months_before: 1}
  fixing: {day: second friday}

selection:
  steps:
    # A newcomer must be among the first four. A member stays while it is among the first six.
    - {rank_by: market_cap, order: descending, keep: 5, buffer: {enter: 4, stay: 6}}

weighting: {scheme: free_float_market_cap, read_on: fixing_day}

calculation:
  formula: divisor
  # Dividends are reinvested across the index at the ex-day's close.
  dividend_formula: ex_price
  exits: {successor: next_ranked}
  rounding: {level: 2}
