models:
  - name: action_factors
    description: What each action does to a holding, for each way of treating it.
  - name: action_prices
    description: Each action on the calculation day it takes effect, with the theoretical price before and after it.
  - name: basket_levels
    description: The unrounded level of each series' basket.
  - name: daily_fees
    description: >
      The part of its value that an index with an annual fee pays on each day: ACT/365, at the rate in force that day.
  - name: divisors
    description: The divisor of each day.
  - name: holdings
    description: The shares of every series, step by step.
  - name: levels
    description: The level of each series on each day calculated, published or not.
  - name: market_values
    description: >
      The value of each series' shares at each close: the sum of shares x price x FX.
  - name: overlay_levels
    description: >
      A volatility target: each day the index holds the basket at an earlier day's exposure, and cash for the rest.
  - name: pending_changes
    description: What becomes of a chosen name between the selection day and the day it takes effect.
  - name: period_factors
    description: >
      For a security in a period: the days on which actions change its shares, and by what factor.
  - name: priced_securities
    description: Which securities to price in which market, and over which days.
  - name: quotes
    description: >
      The price and FX rate of each security on each calculation day, carried and rounded as its market's rules say.
  - name: reachable
    description: >
      The securities an index can hold in this run: those it chose, already held, was told to add, or was spun.
  - name: resumed_holdings
    description: What each resuming series held at the close of its resume day, as published.
  - name: review_standings
    description: >
      How each review would see each security the index can hold: removed or not, and in which of its subsets.
  - name: share_spans
    description: The holdings as spans of days with unchanged shares.
  - name: step_quotes
    description: The quotes of the few days on which a step is taken or shares are fixed.
  - name: step_results
    description: Each step with what it did to the series as a whole.
  - name: steps
    description: The moments at which an index's members affect one another, in order.
  - name: transfers
    description: >
      Everything that moves value between members, short of a rebalance, on the close whose prices it uses.
  - name: action_claims
    description: What an action gives a holder, for each way of treating it.
  - name: exit_terms
    description: What one share of the last close is owed in an exit on terms.
  - name: receipts
    description: The shares that a spin-off or a merger's stock terms bring.
  - name: pending_events
    description: What happens to the targets' shares before they take effect.
