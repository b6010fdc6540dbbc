# After the guideline of the Solactive Selected Green Funds Index, version 1.0.
id: green_funds
name: Selected Green Funds
start: {date: 2009-03-23, level: 100}
currencies: [EUR]
return_types: [NTR]

calendar: {open: [XNYS, XPAR, LU], closed_on: ["12-24"]}

schedule:
  rebalance: {months: all, day: first}

selection:
  if_unpriced: skip

weighting:
  scheme: fixed
  weights:
    LU0985320059: 25%  # Nordea 1 Global Stars Equity
    LU0384405600: 25%  # Vontobel Clean Technology
    LU0306805531: 25%  # Schroder ISF Global Climate Change Equity
    LU1165135440: 25%  # BNP Paribas Aqua

monitors:
  - {name: fund assets, field: fund_assets_eur, min: 400_000_000}
  - {name: fund disruption event, field: fund_event, in: [none]}

instructions: {lag: 2}

calculation:
  formula: standard
  rounding: {level: 2, price: 6, fx: 6}
  unpriced: {merger_terms_from: 2024-06-05, insolvency: 0.00000001, spin_off: 0.00000001}

volatility_target:
  target: 12.5%
  max_exposure: 100%
  window: 30
  return_days: 5
  periods_per_year: 52
  lag: 3
  cash_rates:
    - {rate_id: EURIBOR3M}
    - {rate_id: ESTR, from: 2022-01-04}
  fee: 1%
  day_count: ACT/360
