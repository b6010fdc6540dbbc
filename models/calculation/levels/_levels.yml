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
    description: The levels of the indices that are calculated on top of a basket or of other indices.
    config: {meta: {empty_without: [overlay_days]}}
  - name: overlay_days
    description: Each day of each series that has an overlay or follows other indices.
    config: {meta: {empty_without: [definition.overlays]}}
  - name: hedge_days
    description: The days on which a hedge reads the currencies of a series.
    config: {meta: {empty_without: [overlay_days]}}
  - name: basket_currencies
    description: The weight of each currency in a basket when a hedge reads it.
    config: {meta: {empty_without: [hedge_days]}}
