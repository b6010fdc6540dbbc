# Twice the daily move of float_benchmark, which must be in the same run.
name: Twice leveraged
start: {date: 2024-09-20, level: 1000}
currencies: [EUR]
return_types: [GTR]

underlying: {index: float_benchmark}

leverage:
  exposure: 2
  cash_rates: [{rate_id: OVERNIGHT}]

calculation: {rounding: {level: 2}}
