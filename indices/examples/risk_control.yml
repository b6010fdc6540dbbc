# float_benchmark and cash, aiming at a volatility of 10%.
name: Risk control
start: {date: 2024-12-02, level: 1000}
currencies: [EUR]
return_types: [GTR]

underlying: {index: float_benchmark}

volatility_target:
  target: 10%
  max_exposure: 150%
  window: [20, 40]
  returns: log
  mean: zero
  lag: 2
  cash_rates: [{rate_id: OVERNIGHT}]

calculation: {rounding: {level: 2}}
