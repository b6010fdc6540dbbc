# What one security earns above cash.
name: Excess return
start: {date: 2024-09-20, level: 1000}
currencies: [EUR]
return_types: [GTR]

underlying: {security: SIM2}

leverage:
  exposure: 1
  excess_return: true
  cash_rates: [{rate_id: OVERNIGHT}]

calculation: {rounding: {level: 2}}
