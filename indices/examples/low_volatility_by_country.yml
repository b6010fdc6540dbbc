# The four calmest stocks, at most two from a country.
name: Low volatility, limited by country
start: {date: 2024-10-31, level: 100}
currencies: [EUR]
return_types: [PR, NTR]
calendar: {open: [XETR, XNYS, XLON]}

schedule:
  rebalance: {months: [1, 4, 7, 10], day: last}
  selection: {days_before: 3}

selection:
  volatility_days: 60
  screens:
    - {field: market_cap, min: 1_000_000_000}
  steps:
    # To limit sectors instead, give each security an attribute such as `sector`, and name it here.
    - {rank_by: volatility, order: ascending, keep: 4, max_per: {country: 2}}

weighting: {scheme: inverse_volatility}

calculation:
  rounding: {level: 2, shares: 6}
