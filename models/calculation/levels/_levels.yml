models:
  - name: basket_levels
    description: The unrounded level of each series' basket.
  - name: daily_fees
    description: >
      The part of its value that an index with an annual fee pays on each day: ACT/365, at the rate in force that day.
  - name: divisors
    description: The divisor of each day.
  - name: levels
    description: The level of each series on each day calculated, published or not.
  - name: market_values
    description: >
      The value of each series' shares at each close: the sum of shares x price x FX.
  - name: overlay_levels
    description: >
      A volatility target: each day the index holds the basket at an earlier day's exposure, and cash for the rest.
    config: {meta: {empty_without: [definition.volatility_targets]}}
