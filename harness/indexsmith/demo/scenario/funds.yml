# For green_funds. The ISINs are the guideline's; everything about them here is invented.
securities:
  - ids: [LU0985320059, LU0384405600, LU0306805531, LU1165135440, FUND01]
    name: equity fund
    sector: environment
    venue: [euro_fund, euro_fund, dollar_fund, euro_fund, euro_fund]
    # The first and the fourth start late, and join at the next month's rebalance.
    first_close: [2014-05-16, 2008-11-03, 2008-11-03, 2015-07-03, 2022-01-03]
    price: 80..140
    # Indices that screen all securities on value traded would warn of closes without a volume.
    value_traded: 1e6..4e6
    beta: 0.9..1.05
    volatility: 4%..6%
    dividend_yield: [0, 0, 1.5%, 1%, 0]
    attributes: {fund_assets_eur: 1200000000, fund_event: none}
    each:
      LU0384405600:
        attributes:
          fund_assets_eur: {2008-11-03: 650000000, 2016-02-29: 380000000, 2016-04-29: 520000000}
          fund_event: {2008-11-03: none, 2023-06-12: change_of_strategy}

actions:
  - {date: 2019-09-16, security: LU1165135440, type: split, ratio: 10}

decisions:
  green_funds:
    instructions:
      - {date: 2023-06-14, action: replace, security_id: LU0384405600, other_security_id: FUND01}
