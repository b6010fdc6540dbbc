# For agtech. Ids are the theme (AG, FD), then the class: P Pure-Play, R Pre-Revenue, D Diversified.
# Newcomers get their score shortly before the selection that is to take them.
#   2021-09  only 12 Pure-Plays: both themes fill up to 15, and the 15% on the other classes relaxes to 16%
#   2021-11  AGP07..09 displace Diversifieds; four Russian listings meet their cap
#   2022-02  review: the Russian listings have passed 15%
#   2022-05  AGP10..15 join, and the last two displace Pre-Revenues
#   2022-08  review: nothing changes
#   2022-11  FDR07 and FDD05 replace Diversifieds; FDR11 outranks members, but is not in the top ten
#   2023-02  review: the other classes have passed 20%
#   2023-05  FDR08 and FDR09 replace the last Diversifieds
#   2023-08  review: FDP04 fails an ESG screen
#   2023-11  FDP08 is a Significant IPO and FDP09 is not; FDR10 replaces a Pre-Revenue
#   2024-02  review: AGP01 has passed 16%
#   2024-05  agriculture reaches 20; FDP05 stays only by the members' limit on value traded
#   2024-11  AGP24, in the top ten, replaces the last Pure-Play; AGP25 is refused
#   2025-11  a split, a rights issue and an exit between the fixing day and the rebalance
shared:
  # Their ESG scores put the liquid ones in the pool of ethical_low_vol too.
  - &any {free_float: 0.6..0.9, peer_group: [Agriculture, Chemicals], controversy_level: 1}
  - &pure {<<: *any, theme_revenue_share: 0.6..1}
  - &pre {<<: *any, theme_revenue_share: 0, theme_is_primary_business: true}
  - &diversified {<<: *any, theme_class: diversified}
  - &stock
    name: agricultural technology company
    sector: agriculture
    venue: [new_york, frankfurt, new_york, london, tokyo, toronto, paris]
    first_close: 2021-02-01
    price: 15..80
    market_cap: 2e9..4e9
    value_traded: 14e6..40e6
    volatility: 20%..28%
    dividend_yield: 0.5%..2.5%
    scores: {esg_score: 20..45}
    zero: >-
      ungc_violation controversial_weapons controversial_weapons_components controversial_weapons_stake
      controversial_weapons_owner conventional_weapons conventional_weapons_stake conventional_weapons_owner
      small_arms_revenue thermal_coal_revenue thermal_coal_operations thermal_coal_tonnes thermal_coal_expanding
      oil_revenue oil_pipelines gas_revenue gas_pipelines high_carbon_power_revenue unsustainable_palm_oil
      private_prisons adult_production_revenue adult_distribution_revenue cannabis_revenue tobacco_production_revenue
      tobacco_distribution_revenue alcohol_production_revenue alcohol_distribution_revenue
      gambling_operations_revenue gambling_support_revenue gambling_equipment_revenue
  - &food {<<: *stock, name: food technology company, sector: food}
  - &rally {2022-11-16: 1, 2023-01-31: 1.65, 2023-11-02: 0.9}
  - &tiny {market_cap: 150e6, value_traded: 2e6}
  - &steady {2021-09-24: 1, 2022-05-17: 1, 2022-08-03: 1, 2023-11-16: 1}
  - &russian {venue: moscow, market_cap: 8e9, relative: {2021-11-16: 1, 2022-01-31: 1.25, 2022-02-25: 0.8}}

securities:
  - <<: *stock
    ids: [AGP01..25]
    attributes:
      <<: *pure
      agriculture_score: [
        99, 95, 90, 88, 86, 84,
        {2021-10-15: 82}, {2021-10-15: 80}, {2021-10-15: 78},
        {2022-04-14: 76}, {2022-04-14: 75}, {2022-04-14: 74}, {2022-04-14: 73}, {2022-04-14: 72}, {2022-04-14: 71},
        {2023-04-14: 70}, {2023-04-14: 69}, {2023-04-14: 68},
        {2024-04-15: 67}, {2024-04-15: 66}, {2024-04-15: 65}, {2024-04-15: 64}, {2024-04-15: 61},
        {2024-10-15: 92}, {2024-10-15: 64.5}]
    each:
      AGP01:
        market_cap: 50e9
        volatility: 15%
        relative: {<<: *steady, 2024-02-01: 1.6, 2024-11-12: 1.1}
        attributes: {agriculture_rank: 1}
      # In both themes, and counted where it ranks better.
      AGP02: {market_cap: 40e9, volatility: 15%, relative: *steady, attributes: {food_score: 20}}
      AGP03: {market_cap: 9e9}
      AGP05: *russian
      AGP06: *russian
      AGP09: *russian
      AGP13: {halts: {2023-09-11: 2023-09-14}}
      AGP17: {venue: hong_kong, attributes: {stock_connect: true}}

  - <<: *stock
    ids: [AGR01..05]
    market_cap: 1.2e9..2.2e9
    dividend_yield: 0
    relative: *rally
    attributes: {<<: *pre, agriculture_score: [58, 56, 54, 52, 50]}
    each: {AGR03: *tiny}

  - {<<: *stock, ids: [AGD01..05], attributes: {<<: *diversified, agriculture_score: [48, 46, 44, 42, 40]}}

  - <<: *food
    ids: [FDP01..10]
    attributes:
      <<: *pure
      food_score: [99, 94, 92, 90, 66, 64, {2022-04-14: 62}, 91, 60, {2024-04-15: 63}]
    each:
      FDP01: {market_cap: 36e9, volatility: 15%, relative: *steady, attributes: {food_rank: 1}}
      FDP02: {market_cap: 32e9, volatility: 15%, relative: {<<: *steady, 2025-05-02: 0.5}}
      FDP04: {attributes: {ungc_violation: {2023-07-10: true}}}
      FDP05: {value_traded: {2021-02-01: 3e6, 2024-01-02: 330e3, 2024-07-01: 2e6}}
      FDP06: *russian
      FDP08: {first_close: 2023-09-20, market_cap: 9e9, attributes: {company_market_cap: 12000000000}}
      FDP09: {first_close: 2023-09-20, market_cap: 400e6, value_traded: 3e6}
      # Trades as little as FDP05, which is too little for a newcomer.
      FDP10: {value_traded: 330e3, market_cap: 200e6}

  - <<: *food
    ids: [FDR01..11]
    market_cap: 1.2e9..2.2e9
    dividend_yield: 0
    relative: *rally
    attributes:
      <<: *pre
      food_score: [58, 56, 54, 52, 50, 48,
                   {2022-10-14: 88}, {2023-04-14: 86}, {2023-04-14: 84}, {2023-10-16: 82}, {2022-10-14: 51}]
    each: {FDR02: *tiny, FDR03: {relative: {<<: *rally, 2025-06-02: 0.8, 2025-07-14: 0.3}}}

  - <<: *food
    ids: [FDD01..05]
    relative: *rally
    attributes: {<<: *diversified, food_score: [46, 44, 42, 30, {2022-10-14: 80}]}
    each: {FDD01: {market_cap: 20e9}}

  - {<<: *stock, ids: [SPIN03], name: spin-off, first_close: 2024-07-11, market_cap: 5e8, scores: {}, zero: ""}

actions:
  - {date: 2022-03-01, security: AGP05, type: nationalisation, cash: 50%}
  - {date: 2022-03-02, security: AGP06, type: delisting}
  - {date: 2022-03-02, security: AGP09, type: delisting}
  - {date: 2022-03-02, security: FDP06, type: delisting, cash: 70%}
  - {date: 2022-06-01, security: AGP03, type: special_dividend, cash: 6%}
  # New York is closed on the ex-date.
  - {date: 2022-07-04, security: FDP01, type: cash_dividend, cash: 1%}
  - {date: 2022-09-13, security: AGP04, type: cash_dividend, cash: 2%, currency: USD}
  - {date: 2023-03-14, security: AGP02, type: cash_dividend, cash: 1%}
  - {date: 2023-03-14, security: AGP02, type: rights, cash: 70%, ratio: 0.1, disadvantage: 1%}
  - {date: 2023-03-14, security: AGP02, type: split, ratio: 2}
  - {date: 2023-06-13, security: AGP07, type: buyback, cash: 120%, ratio: 0.1}
  # During a halt.
  - {date: 2023-09-12, security: AGP13, type: stock_dividend, ratio: 0.1}
  - {date: 2024-03-12, security: FDR01, type: capital_reduction, ratio: 0.25}
  - {date: 2024-07-09, security: AGP03, type: spin_off, stock: 15%, other: SPIN03}
  # Neither is an exit under this guideline. The merger is.
  - {date: 2024-09-10, security: AGP14, type: extraordinary_event}
  - {date: 2024-12-10, security: AGP12, type: takeover_bid}
  - {date: 2025-01-15, security: AGP12, type: merger, cash: 25%, stock: 85%, other: AGP02}
  - {date: 2025-07-15, security: FDR03, type: insolvency, cash: 5%}
  - {date: 2025-11-17, security: AGP08, type: split, ratio: 4}
  - {date: 2025-11-18, security: FDP03, type: rights, cash: 75%, ratio: 0.25}
  - {date: 2025-11-20, security: AGP10, type: merger, cash: 40%, stock: 65%, other: AGP01}

decisions:
  agtech:
    instructions:
      - {date: 2025-03-11, action: replace, security_id: AGP22, other_security_id: AGP25}
      - {date: 2025-06-10, action: remove, security_id: FDR04}
      - {date: 2025-09-16, action: weight, security_id: AGP11, weight: 3%}
