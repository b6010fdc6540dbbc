# After the guideline of the Solactive AgTech and Food Innovation v2 Index, as last amended.
id: agtech
name: AgTech and Food Innovation
start: {date: 2021-09-24, level: 1000}
currencies: [USD]
return_types: [PR, NTR, GTR]

calendar: {open: [XNYS, XNAS, XLON], half_days: closed}

schedule:
  rebalance: {months: [5, 11], day: last weekday, roll: preceding, roll_days: 2}
  selection: {days_before: 20, unit: weekdays}
  fixing: {days_before: 10, unit: weekdays}
  review: {months: [2, 8], day: last weekday, roll: preceding, roll_days: 2, days_before: 20, unit: weekdays}

subsets:
  # A supplied class wins; without one, the share of revenue from the themes decides.
  pure_play:
    any_of:
      - {field: theme_class, in: [pure_play], if_missing: exclude}
      - all_of:
          - {field: theme_class, missing: true}
          - {field: theme_revenue_share, min: 50%, if_missing: exclude}
  pre_revenue:
    any_of:
      - {field: theme_class, in: [pre_revenue], if_missing: exclude}
      - all_of:
          - {field: theme_class, missing: true}
          - {field: theme_revenue_share, max: 0%, if_missing: exclude}
          - {field: theme_is_primary_business, is: true, if_missing: exclude}
  diversified:
    any_of:
      - {field: theme_class, in: [diversified], if_missing: exclude}
      - all_of:
          - {field: theme_class, missing: true}
          - {field: theme_revenue_share, above: 0%, below: 50%, if_missing: exclude}
  russian_listings: {field: listing_country, in: [RU]}

selection:
  universe: all
  value_traded_months: 3
  value_traded_sessions: all
  half_days: ignored
  significant_ipo: {months: 6, larger_than: 50%}
  screens:
    # Section 2.1. A missing value excludes, here and below.
    - {field: market_class, in: [developed, emerging]}
    - {field: listing_country, not_in: [IN]}
    - name: Stock Connect
      any_of:
        - {field: listing_country, not_in: [CN]}
        - {field: currency, not_in: [CNY, CNH]}
        - {field: stock_connect, is: true}
    - {field: market_cap, min: 50_000_000, members: {min: 30_000_000}}
    - {field: value_traded, min: 500_000, members: {min: 250_000}}
    - name: free float
      any_of:
        - {field: free_float, min: 10%}
        - {field: free_float_market_cap, min: 1_000_000_000}
    - {field: days_listed, min: 10, members: exempt}
    - {field: months_listed, min: 3, members: exempt, significant_ipos: exempt}
    - name: days traded
      any_of:
        - all_of: [{field: months_listed, min: 6}, {field: days_traded, months: 6, min: 90%}]
        - all_of: [{field: months_listed, below: 6}, {field: days_traded, months: 3, min: 90%}]
      significant_ipos: exempt

    # Section 2.2: the ESG exclusions.
    - {field: ungc_violation, is: false, at_review: true}
    - {field: controversial_weapons, is: false, at_review: true}
    - {field: controversial_weapons_components, is: false, at_review: true}
    - {field: controversial_weapons_stake, below: 20%, at_review: true}
    - {field: controversial_weapons_owner, max: 50%, at_review: true}
    - {field: conventional_weapons, is: false, at_review: true}
    - {field: conventional_weapons_stake, below: 20%, at_review: true}
    - {field: conventional_weapons_owner, below: 50%, at_review: true}
    - {field: small_arms_revenue, max: 5%, at_review: true}
    - {field: thermal_coal_revenue, max: 1%, at_review: true}
    - {field: thermal_coal_operations, below: 30%, at_review: true}
    - name: thermal coal expansion
      any_of:
        - {field: thermal_coal_tonnes, max: 20_000_000}
        - {field: thermal_coal_expanding, is: false}
      at_review: true
    - {field: oil_revenue, max: 5%, at_review: true}
    - {field: oil_pipelines, is: false, at_review: true}
    - {field: gas_revenue, max: 5%, at_review: true}
    - {field: gas_pipelines, is: false, at_review: true}
    - {field: high_carbon_power_revenue, max: 5%, at_review: true}
    - {field: unsustainable_palm_oil, is: false, at_review: true}
    - {field: private_prisons, is: false, at_review: true}
    - {field: adult_production_revenue, max: 0%, at_review: true}
    - {field: adult_distribution_revenue, max: 5%, at_review: true}
    - {field: cannabis_revenue, max: 5%, at_review: true}
    - {field: tobacco_production_revenue, max: 0%, at_review: true}
    - {field: tobacco_distribution_revenue, max: 5%, at_review: true}
    - {field: alcohol_production_revenue, max: 0%, at_review: true}
    - {field: alcohol_distribution_revenue, max: 5%, at_review: true}
    - {field: gambling_operations_revenue, max: 0%, at_review: true}
    - {field: gambling_support_revenue, max: 5%, at_review: true}
    - {field: gambling_equipment_revenue, max: 5%, at_review: true}
  themes:
    ranked_by:
      agriculture: {score: agriculture_score, rank: agriculture_rank}
      food: {score: food_score, rank: food_rank}
    classes: [pure_play, pre_revenue, diversified]
    target: 15
    max: 20
    entry_rank: 10

weighting:
  scheme: free_float_market_cap
  caps:
    - {max: 12%}
    - {subset: russian_listings, total: 15%}
    - {above: 4.5%, total: 48%}
    - subset: [pre_revenue, diversified]
      total: 15%
      relax: {step: 1%, up_to: 18%, if_others_fewer_than: 15}
    - {subset: [pre_revenue, diversified], max: 4%}
    - {min: 0.3%}

review:
  triggers:
    - {subset: [pre_revenue, diversified], above: 20%, reset_to: 18%}
    - {subset: russian_listings, above: 15%, reset_to: 15%}
    - {above: 16%, reset_to: 15%}
  floor: 0.3%
  receiver_max: 12%
  concentration: {subset: pure_play, above: 4.5%, total: 48%}

calculation:
  formula: divisor
  rounding: {level: 2, divisor: 6, price: 6, fx: 6}
  unpriced: {merger_terms_from: 2024-06-05, insolvency: 0.00000001, spin_off: 0.00000001}
  withholding_tax:
    - {country: US, rate: 15%, from: 2023-09-15}
