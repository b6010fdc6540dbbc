# Two indices at fixed weights, restored each month.
name: Index of indices
start: {date: 2024-09-20, level: 1000}
currencies: [EUR]
return_types: [GTR]

schedule:
  rebalance: {months: all, day: last}

underlying:
  weights:
    - {index: float_benchmark, weight: 60%}
    - {index: equal_weight_phased, weight: 40%}

calculation: {rounding: {level: 2}}
