# The same number of shares of each member. A split moves only the divisor.
name: Price weighted
start: {date: 2024-09-20, level: 1000}
currencies: [EUR]
return_types: [PR, GTR]

# Change members with the instructions add, remove and replace.
selection: {universe: members, launch_universe: [SIM1, SIM2, SIM4, SIM5, SIM7]}

weighting: {scheme: price}

calculation: {rounding: {level: 2}}
