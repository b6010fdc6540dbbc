models:
  - name: closes
    description: Each close, numbered, beside the one before it.
  - name: closing_fx
    description: The closing rates alone.
  - name: ex_closes
    description: >
      For a close that reflects corporate actions: the previous close, moved by their theoretical amounts.
  - name: field_requests
    description: Each field on each day it is needed, once for all the indices that use it.
    config: {meta: {empty_without: [definition.fields]}}
  - name: field_values
    description: Every value a rule reads, as of the day it reads it.
    config: {meta: {empty_without: [field_requests]}}
  - name: fx_rates
    description: >
      A rate for every date and every conversion a run can need: into index currencies, from an underlying's or a hedged
      one too, and an action's cash into its security's currency.
  - name: liquidity_values
    description: Value traded a session, and the share of sessions traded, over the last months.
    config: {meta: {empty_without: [field_requests]}}
  - name: listing_values
    description: >
      The columns of securities, and what follows from them: age, region and market class.
    config: {meta: {empty_without: [field_requests]}}
  - name: occasions
    description: >
      The days on which an index looks at its candidates: selections, reviews, fixings and the days instructions arrive.
  - name: size_values
    description: Price and market capitalisation.
    config: {meta: {empty_without: [field_requests]}}
  - name: volatility_values
    description: >
      The annualised sample standard deviation of a security's last returns, log or simple, in its own currency.
    config: {meta: {empty_without: [field_requests]}}
  - name: action_moves
    description: The theoretical price before and after an action, whether or not a close reflects it yet.
  - name: stand_in_prices
    description: The price of a spun-off share until it trades.
  - name: redenominations
    description: A security's first close in a new currency.
  - name: price_moves
    description: The closes after actions, and those that move far.
  - name: control_limits
    description: The strictest of all indices' controls.
  - name: return_values
    description: Price and total returns over the last months.
    config: {meta: {empty_without: [field_requests]}}
  - name: yield_values
    description: Dividend yields over the last months, and the annual payers whose dividends a plain window miscounts.
    config: {meta: {empty_without: [field_requests]}}
  - name: capital_changes
    description: The actions that change a company's number of shares, each with its price adjustment factor.
  - name: listing_starts
    description: Since when each security counts as listed, as that is known on each day.
  - name: watched_attributes
    description: The attributes behind each rulebook's sizes and weights.
  - name: attribute_moves
    description: The watched attributes that change by a large factor, after splits.
    config: {meta: {empty_without: [definition.fields]}}
