# risk_control less 50 points a year: the third of a chain, with float_benchmark.
name: Points decrement
start: {date: 2024-12-02, level: 1000}
currencies: [EUR]
return_types: [GTR]

underlying: {index: risk_control}

decrement: {points: 50, day_count: ACT/365}

calculation: {rounding: {level: 2}}
