# For biene_bio. The ISINs are the guideline's; everything about them here is invented.
# Newcomers get their theme shortly before the selection that is to take them:
#   2022-02   8 members, one in Asia-Pacific: the 10% cap
#   2022-08  12 members, exactly a quarter in Asia-Pacific: the 5% cap
#   2023-02  17 members, under a quarter: the 5% cap on Australia alone
#   2023-08  the limits of 50% and 10% hold the count at 26
#   2024-08  more candidates than the 30 places
shared:
  - &rated {peer_group: [Food Products, Food Retailers], controversy_level: 1}
  - &stock
    name: organic food company
    sector: food
    first_close: 2021-02-01
    price: 15..70
    market_cap: 2e9..6e9
    value_traded: 14e6..40e6
    beta: 0.7..1
    volatility: 18%..26%
    dividend_yield: 1%..3%
    scores: {esg_score: 25..50}

securities:
  # The first members. One more is in committee.yml.
  - <<: *stock
    ids: [US2058871029, US3703341046, US4052171000, US5010441013, LU0501835309, US68389X1054, US85208M1027,
          CA8676EP1086, VGG9604C1077]
    venue: [new_york, new_york, new_york, new_york, hong_kong, new_york, new_york, toronto, new_york]
    attributes: {<<: *rated, organic_theme: organic_producer, instrument_type: stock}
    zero: military_share unethical_conduct allocator_veto
    each:
      LU0501835309: {country: LU, attributes: {price_is_regular: true, price_is_public: true}}
      US68389X1054: {attributes: {allocator_veto: {2021-12-06: true}}}
      # Too thinly traded to join, but members are not tested again.
      VGG9604C1077: {country: VG, value_traded: 1e6, market_cap: 5e9, attributes: {region: asia_pacific}}

  - <<: *stock
    ids: [ORG01..16]
    venue: [frankfurt, paris, london, new_york, stockholm]
    attributes:
      <<: *rated
      organic_theme: [
        {2022-08-01: organic_distributor}, {2022-08-01: bee_protection},
        &third {2023-02-01: insect_friendly_inputs}, *third, *third, *third,
        {2024-03-01: organic_producer}, {2024-06-03: organic_producer},
        &fifth {2024-08-01: organic_distributor}, *fifth, *fifth, *fifth, *fifth, *fifth, *fifth, *fifth]
    each:
      ORG01: {market_cap: 12e9}
      ORG03: {market_cap: 12e9}
      ORG04: {market_cap: 12e9}
      ORG05: {market_cap: 12e9, relative: {2025-02-21: 1, 2025-04-11: 0.4}}

  - <<: *stock
    ids: [ASIA01..14]
    venue: [tokyo, hong_kong]
    attributes: {<<: *rated, organic_theme: {2023-08-01: organic_producer}}
    each:
      ASIA01: &early {attributes: {organic_theme: {2022-08-01: organic_producer}}}
      ASIA02: *early

  - <<: *stock
    ids: [ANZ01..04]
    venue: sydney
    market_cap: 9e9..12e9
    attributes: {<<: *rated, organic_theme: {2023-08-01: bee_protection}}
    each:
      ANZ01: {attributes: {organic_theme: {2023-02-01: bee_protection}}}

  # Each fails one screen.
  - <<: *stock
    ids: [OUT05..07]
    venue: frankfurt
    first_close: 2024-01-02
    attributes: {organic_theme: organic_producer}
    scores: {}
    each:
      OUT05: {market_cap: 40e6}
      OUT06: {attributes: {military_share: 0.6}}
      OUT07: {attributes: {instrument_type: warrant}}

  - {<<: *stock, ids: [SPIN02], name: spin-off, venue: new_york, first_close: 2022-10-04, market_cap: 5e8, scores: {}}

actions:
  - {date: 2022-01-18, security: US4052171000, type: merger, cash: 30%, stock: 75%, other: US3703341046}
  - {date: 2022-10-04, security: US5010441013, type: spin_off, stock: 12%, other: SPIN02}
  - {date: 2023-05-24, security: ORG01, type: rights, cash: 75%, ratio: 0.2}
  - {date: 2023-06-13, security: ORG03, type: cash_dividend, cash: 2%, currency: EUR}
  - {date: 2024-10-15, security: ORG03, type: delisting}
  - {date: 2025-01-14, security: ORG04, type: nationalisation, cash: 80%}
  - {date: 2025-04-14, security: ORG05, type: insolvency, cash: 10%}
  - {date: 2025-11-24, security: ORG01, type: merger, cash: 110%}

decisions:
  biene_bio:
    instructions:
      - {date: 2021-12-06, action: remove, security_id: US68389X1054}
      - {date: 2024-03-11, action: weight, security_id: ORG07, weight: 4%}
      - {date: 2024-06-10, action: replace, security_id: ORG02, other_security_id: ORG08}
      # Takes effect on a rebalance day, after the rebalance.
      - {date: 2025-05-19, action: weight, security_id: ORG01, weight: 6%}
    level_adjustments: {2023-01-03: 0.25, 2024-01-03: 0.4}
