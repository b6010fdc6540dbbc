# After the guidelines of the BeneFaktorIndex Biene & Bio, version 2.0.
id: biene_bio
name: Biene & Bio
start:
  date: 2021-08-17
  level: 100
  weights:
    US2058871029: 10%  # Conagra Brands
    US3703341046: 10%  # General Mills
    US4052171000: 10%  # Hain Celestial
    US5010441013: 10%  # Kroger
    LU0501835309: 10%  # L'Occitane
    US68389X1054: 10%  # Oracle
    US85208M1027: 10%  # Sprouts Farmers Market
    CA8676EP1086: 10%  # SunOpta
    US9111631035: 10%  # United Natural Foods
    VGG9604C1077: 10%  # Wunong Net Technology
currencies: [EUR]
return_types: [NTR]

calendar: {open: [DE-NW, CH-ZH], closed_on: ["01-02"]}

schedule:
  # The 19th is the determination day: selection is the business day before it, the rebalance two after.
  rebalance: {months: [2, 5, 8, 11], day: 19, roll: following, days_after: 2}
  selection: {months: [2, 8], days_before: 3}

subsets:
  asia_pacific: {field: region, in: [asia_pacific, australia_new_zealand]}
  australia_new_zealand: {field: region, in: [australia_new_zealand]}

selection:
  universe: all
  retest_members: false
  value_traded_months: 6
  screens:
    - {field: instrument_type, in: [stock, substitute], if_missing: include}
    - {field: price_is_regular, is: true, if_missing: include}
    - {field: price_is_public, is: true, if_missing: include}
    - {field: market_cap, min: 100_000_000, if_missing: exclude}
    - {field: value_traded, min: 3_000_000, if_missing: exclude}
    - field: organic_theme
      in: [organic_producer, organic_distributor, insect_friendly_inputs, bee_protection]
      if_missing: exclude
    - {field: military_share, max: 50%, if_missing: include}
    - {field: unethical_conduct, is: false, if_missing: include}
    - {field: allocator_veto, is: false, if_missing: include}
  steps:
    - rank_by: market_cap
      order: descending
      keep: 30
      if_missing: last
      max_share: {asia_pacific: 50%, australia_new_zealand: 10%}
  count: {min: 4, max: 30}

weighting:
  scheme: equal
  caps:
    - {subset: asia_pacific, max: 10%}
    - {subset: asia_pacific, max: 5%, from_count_share: 25%}
    - {subset: australia_new_zealand, max: 5%}

instructions: {lag: 2}

calculation:
  formula: standard
  transaction_fee: 0.1%
  exits: {transaction_fee: true}
  tax_country: isin
  rounding: {level: 2, shares: 8}
