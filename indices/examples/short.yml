# The opposite of the daily move of float_benchmark, less the cost of borrowing its shares.
name: Daily short
start: {date: 2024-09-20, level: 1000}
currencies: [EUR]
return_types: [GTR]

underlying: {index: float_benchmark}

leverage:
  exposure: -1
  cash_rates: [{rate_id: OVERNIGHT}]
  fee: 0.5%

calculation: {rounding: {level: 2}}
