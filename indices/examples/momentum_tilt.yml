# Float weights, tilted towards the stocks that have risen most for their risk.
name: Momentum tilt
start: {date: 2025-03-21, level: 1000}
currencies: [EUR]
return_types: [PR, GTR]

fields:
  momentum: price_return(months=6, skip=1) / volatility(days=120)
  size: free_float_market_cap * (1 + max(-0.9, min(3, zscore(momentum))))

schedule:
  rebalance: {months: [3, 6, 9, 12], day: third friday}
  selection: {days_before: 5}

selection:
  screens:
    # A field alone passes when it has a value.
    - {field: momentum}

weighting: {scheme: field, field: size}

calculation: {rounding: {level: 2}}
