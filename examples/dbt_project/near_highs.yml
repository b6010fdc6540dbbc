name: Stocks near their high
start: {date: 2024-10-01, level: 100}
currencies: [EUR]
return_types: [PR]
calendar: {open: [XETR]}
schedule: {rebalance: {months: [3, 6, 9, 12], day: last}}
selection:
  screens:
    - {field: near_high, min: 80%}    # from models/near_high.sql
weighting: {scheme: equal}
