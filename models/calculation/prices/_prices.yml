models:
  - name: priced_securities
    description: Which securities to price in which market, and over which days.
  - name: quotes
    description: >
      The price and FX rate of each security on each calculation day, carried and rounded as its market's rules say.
  - name: reachable
    description: >
      The securities an index can hold in this run: those it chose, already held, was told to add, or was spun.
  - name: step_quotes
    description: The quotes of the few days on which a step is taken or shares are fixed.
  - name: price_overrides
    description: The prices that a committee has set for one index and day.
    config: {meta: {empty_without: [input.overrides]}}
  - name: merger_prices
    description: What a merger's terms are worth on the last day of a member that has stopped trading.
    config: {meta: {empty_without: [exits]}}
