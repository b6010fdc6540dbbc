# Two holdings, reset to 60/40 each month, after costs. On your own data, name an equity fund and a bond fund.
name: 60/40 basket
start: {date: 2024-07-31, level: 100}
currencies: [EUR]
return_types: [GTR]
calendar: {open: [TARGET]}

schedule:
  rebalance: {months: all, day: last}

weighting:
  scheme: fixed
  weights: {SIM1: 60%, SIM5: 40%}

calculation:
  annual_fee: 0.5%
  transaction_fee: 0.05%
  rounding: {level: 2}
