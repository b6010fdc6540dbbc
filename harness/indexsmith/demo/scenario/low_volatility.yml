# For ethical_low_vol. Its pool grows in three stages, helped by the rated securities of the other files:
#   until 2021  too small for 50 members, so both relaxations act;
#   from 2021   large enough only without the limit of 12 a peer group (in late 2022 many lack the history);
#   from 2023   large enough for every rule.
shared:
  - &groups [Banks, Insurance, Healthcare, Software, Telecommunication, Transportation, Real Estate]
  - &stock
    name: blue chip
    sector: *groups
    venue: [new_york, frankfurt, tokyo, london, new_york, paris, toronto, new_york, stockholm, sydney]
    first_close: 2010-12-01
    price: 25..90
    value_traded: 30e6..150e6
    beta: 0.7..1
    volatility: 13%..21%
    dividend_yield: 2%..4%
    scores: {esg_score: 60..88}
    attributes: {peer_group: *groups, controversy_level: [0, 1, 2]}

securities:
  # Many, calm and well rated: the group meets the limit of 12 and the 25% cap.
  - <<: *stock
    ids: [HOME01..16]
    name: household goods maker
    sector: Household Products
    beta: 0.45..0.6
    volatility: 8%..11%
    scores: {esg_score: 80..92}
    attributes: {peer_group: Household Products, controversy_level: 0}

  # Members for as long as they are listed, so that the actions below fall on the index.
  - <<: *stock
    ids: [CORE01..11]
    beta: 0.6..0.75
    volatility: 11%..13%
    scores: {esg_score: 90..95}
    each:
      CORE02: {halts: {2015-03-09: 2015-03-20}}
      CORE06: {relative: {2016-07-29: 1, 2016-09-09: 0.35}, last_close: 2016-09-16}

  - <<: *stock
    ids: [BLUE01..26]
    each:
      BLUE01: {attributes: {controversy_level: {2010-12-01: 1, 2014-06-10: 4, 2017-03-01: 2}}}
      # The provider reports the topic, and later withdraws it.
      BLUE02: {attributes: {controversy_child_labour: {2018-03-12: true, 2019-09-02: null}}}
      BLUE03:
        zero: >-
          controversy_arms_export controversy_controversial_weapons controversy_forced_labour controversy_child_labour
          controversy_human_rights adult_entertainment_production adult_entertainment_production_stake
          adult_entertainment_distribution adult_entertainment_distribution_stake alcohol_production
          alcohol_production_stake alcohol_supplies alcohol_supplies_stake alcohol_retail alcohol_retail_stake
          animal_testing_pharmaceutical animal_testing_pharmaceutical_stake animal_testing_pharmaceutical_suspected
          animal_testing_other animal_testing_other_stake animal_testing_other_suspected
          controversial_weapons_essential controversial_weapons_essential_stake controversial_weapons_other
          controversial_weapons_other_stake small_arms_civilian small_arms_civilian_stake small_arms_military
          small_arms_military_stake small_arms_components small_arms_components_stake small_arms_retail
          small_arms_retail_stake gambling_operations gambling_operations_stake gambling_equipment
          gambling_equipment_stake gambling_support gambling_support_stake gmo_development gmo_development_stake
          gmo_growing gmo_growing_stake military_weapons military_weapons_stake military_weapons_support
          military_weapons_support_stake military_other military_other_stake nuclear_production
          nuclear_production_stake nuclear_support nuclear_support_stake nuclear_distribution
          nuclear_distribution_stake predatory_lending predatory_lending_stake tobacco_production
          tobacco_production_stake tobacco_supplies tobacco_supplies_stake tobacco_retail tobacco_retail_stake
          thermal_coal_extraction thermal_coal_extraction_stake thermal_coal_power thermal_coal_power_stake oil_sands
          oil_sands_stake

  - {<<: *stock, ids: [BLUE27..36], first_close: 2020-09-01}
  - {<<: *stock, ids: [BLUE37..81], first_close: 2022-06-01, scores: {esg_score: 55..90}}

  # Each fails one screen.
  - <<: *stock
    ids: [OUT01..04]
    first_close: 2024-01-02
    scores: {esg_score: 90}
    each:
      OUT01: {attributes: {peer_group: Utilities}}
      OUT02: {attributes: {alcohol_retail: 0.14}}
      OUT03: {attributes: {tobacco_production_stake: 0.25}}
      OUT04: {value_traded: 4e6}

  - {<<: *stock, ids: [SPIN01], name: spin-off, first_close: 2017-06-15, price: 12, scores: {}, attributes: {}}

actions:
  # New York is closed on the ex-date.
  - {date: 2012-07-04, security: CORE01, type: special_dividend, cash: 5%}
  - {date: 2013-06-11, security: CORE03, type: cash_dividend, cash: 1.5%}
  - {date: 2013-06-11, security: CORE03, type: special_dividend, cash: 3%}
  - {date: 2013-06-11, security: CORE03, type: split, ratio: 3}
  # On a rebalance day, and on the day after.
  - {date: 2014-04-30, security: CORE01, type: stock_dividend, ratio: 0.05}
  - {date: 2014-05-01, security: CORE05, type: split, ratio: 2}
  - {date: 2014-09-17, security: CORE04, type: cash_dividend, cash: 2%, currency: USD}
  # During a halt.
  - {date: 2015-03-12, security: CORE02, type: rights, cash: 65%, ratio: 0.25, disadvantage: 2%}
  - {date: 2016-03-15, security: CORE04, type: buyback, cash: 115%, ratio: 0.1}
  # The new share trades three days later.
  - {date: 2017-06-12, security: CORE01, type: spin_off, stock: 15%, other: SPIN01}
  - {date: 2018-02-01, security: SPIN01, type: delisting}
  - {date: 2018-09-11, security: CORE02, type: capital_reduction, ratio: 0.8}
  # Above the price, so it lapses.
  - {date: 2019-05-14, security: CORE03, type: rights, cash: 110%, ratio: 0.1}
  # Trades for a week more, then stands at zero until the rebalance.
  - {date: 2016-09-12, security: CORE06, type: insolvency}
  - {date: 2017-11-14, security: CORE07, type: takeover_bid}
  - {date: 2018-01-10, security: CORE07, type: delisting}
  - {date: 2019-03-12, security: CORE08, type: merger, stock: 100%, other: CORE05}
  - {date: 2021-06-08, security: CORE09, type: extraordinary_event}
  - {date: 2021-07-01, security: CORE09, type: delisting}
  - {date: 2023-03-14, security: CORE10, type: nationalisation}
  - {date: 2025-11-21, security: CORE11, type: delisting}

decisions:
  ethical_low_vol:
    instructions:
      - {date: 2014-06-12, action: remove, security_id: BLUE01}
    # The first moves a rebalance. The second outlasts the eight days.
    disruptions: {2012-10-29: 2012-10-31, 2020-03-09: 2020-03-24}
