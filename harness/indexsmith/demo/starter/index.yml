# One file is one index. Change it, then calculate it from this folder:
#
#   indexsmith run . --index index.yml
#
# docs/definitions.md lists every key.
id: my_index
name: My first index

# The first calculation day, and the level on it.
start: {date: 2024-10-01, level: 1000}

# Each pair of currency and return type is a series. PR leaves regular dividends out, NTR reinvests them after
# the tax in withholding_tax.csv, and GTR reinvests them in full.
currencies: [EUR]
return_types: [PR, NTR, GTR]

# A level on each day on which all of these are open. Without this key: Monday to Friday.
calendar: {open: [XETR]}

schedule:
  # New weights take effect at this day's close ...
  rebalance: {months: [3, 6, 9, 12], day: third friday, roll: following}
  # ... and are chosen on the data of five calculation days before.
  selection: {days_before: 5}

selection:
  # Everything in securities.csv. A list of ids works too.
  universe: all
  # A candidate must pass every screen. A field is an attribute from attributes.csv, a column of securities.csv,
  # or a measure such as market_cap, value_traded or volatility. Money is in the first currency.
  screens:
    - {field: esg_score, min: 50}
    # Daily, over three months. Members get a looser limit, so that they do not drop in and out.
    - {field: value_traded, min: 2_000_000, members: {min: 1_000_000}}
  # The five largest of the rest.
  steps:
    - {rank_by: free_float_market_cap, order: descending, keep: 5}

weighting:
  # Or equal, market_cap, inverse_volatility, by_rank, fixed, field, price.
  scheme: free_float_market_cap
  # The excess goes to the other members, pro rata.
  caps:
    - {max: 30%}

calculation:
  # The level is the members' value over a divisor. With `standard`, it is their value itself.
  formula: divisor
  # Decimal places. What is left out is not rounded.
  rounding: {level: 2, divisor: 6}
