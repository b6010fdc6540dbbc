# float_benchmark, with its dollars and pounds sold forward each month.
name: Currency hedged
start: {date: 2024-09-30, level: 1000}
currencies: [EUR]
return_types: [GTR]

underlying: {index: float_benchmark}

currency_hedge: {forwards: forward_1m}

calculation: {rounding: {level: 2}}
