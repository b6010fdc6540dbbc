# After the guideline of the Solactive Global Ethical Low Volatility AR EUR Index, version 1.0.
id: ethical_low_vol
name: Global Ethical Low Volatility AR EUR
start: {date: 2011-07-29, level: 100}
currencies: [EUR]
return_types: [NTR]

schedule:
  rebalance: {months: [1, 4, 7, 10], day: last}
  selection: {days_before: 5}

selection:
  universe: all
  value_traded_months: 3
  volatility_days: 130
  screens:
    - {field: esg_score, if_missing: exclude}
    - field: peer_group
      not_in: [Energy Services, Oil & Gas Producers, Refiners & Pipelines, Utilities]
      if_missing: exclude
    - {field: controversy_level, max: 2, if_missing: exclude}
    - {field: value_traded, min: 10_000_000, if_missing: exclude}

    # The provider lists topics and involvement only where it finds them.
    - {field: controversy_arms_export, is: false, if_missing: include}
    - {field: controversy_controversial_weapons, is: false, if_missing: include}
    - {field: controversy_forced_labour, is: false, if_missing: include}
    - {field: controversy_child_labour, is: false, if_missing: include}
    - {field: controversy_human_rights, is: false, if_missing: include}

    # The appendix: a share of revenue or a flag, and the largest stake held in an involved company.
    - {field: adult_entertainment_production, max: 0%, if_missing: include}
    - {field: adult_entertainment_production_stake, below: 10%, if_missing: include}
    - {field: adult_entertainment_distribution, max: 0%, if_missing: include}
    - {field: adult_entertainment_distribution_stake, below: 10%, if_missing: include}
    - {field: alcohol_production, max: 0%, if_missing: include}
    - {field: alcohol_production_stake, below: 10%, if_missing: include}
    - {field: alcohol_supplies, max: 0%, if_missing: include}
    - {field: alcohol_supplies_stake, below: 10%, if_missing: include}
    - {field: alcohol_retail, below: 10%, if_missing: include}
    - {field: alcohol_retail_stake, below: 10%, if_missing: include}
    - {field: animal_testing_pharmaceutical, is: false, if_missing: include}
    - {field: animal_testing_pharmaceutical_stake, below: 10%, if_missing: include}
    - {field: animal_testing_pharmaceutical_suspected, is: false, if_missing: include}
    - {field: animal_testing_other, is: false, if_missing: include}
    - {field: animal_testing_other_stake, below: 10%, if_missing: include}
    - {field: animal_testing_other_suspected, is: false, if_missing: include}
    - {field: controversial_weapons_essential, is: false, if_missing: include}
    - {field: controversial_weapons_essential_stake, max: 0%, if_missing: include}
    - {field: controversial_weapons_other, is: false, if_missing: include}
    - {field: controversial_weapons_other_stake, max: 0%, if_missing: include}
    - {field: small_arms_civilian, max: 0%, if_missing: include}
    - {field: small_arms_civilian_stake, below: 10%, if_missing: include}
    - {field: small_arms_military, max: 0%, if_missing: include}
    - {field: small_arms_military_stake, below: 10%, if_missing: include}
    - {field: small_arms_components, max: 0%, if_missing: include}
    - {field: small_arms_components_stake, below: 10%, if_missing: include}
    - {field: small_arms_retail, max: 0%, if_missing: include}
    - {field: small_arms_retail_stake, below: 10%, if_missing: include}
    - {field: gambling_operations, max: 0%, if_missing: include}
    - {field: gambling_operations_stake, below: 10%, if_missing: include}
    - {field: gambling_equipment, max: 0%, if_missing: include}
    - {field: gambling_equipment_stake, below: 10%, if_missing: include}
    - {field: gambling_support, max: 0%, if_missing: include}
    - {field: gambling_support_stake, below: 10%, if_missing: include}
    - {field: gmo_development, max: 0%, if_missing: include}
    - {field: gmo_development_stake, below: 10%, if_missing: include}
    - {field: gmo_growing, max: 0%, if_missing: include}
    - {field: gmo_growing_stake, below: 10%, if_missing: include}
    - {field: military_weapons, max: 0%, if_missing: include}
    - {field: military_weapons_stake, below: 10%, if_missing: include}
    - {field: military_weapons_support, max: 0%, if_missing: include}
    - {field: military_weapons_support_stake, below: 10%, if_missing: include}
    - {field: military_other, max: 0%, if_missing: include}
    - {field: military_other_stake, below: 10%, if_missing: include}
    - {field: nuclear_production, max: 0%, if_missing: include}
    - {field: nuclear_production_stake, below: 10%, if_missing: include}
    - {field: nuclear_support, max: 0%, if_missing: include}
    - {field: nuclear_support_stake, below: 10%, if_missing: include}
    - {field: nuclear_distribution, max: 0%, if_missing: include}
    - {field: nuclear_distribution_stake, below: 10%, if_missing: include}
    - {field: predatory_lending, max: 0%, if_missing: include}
    - {field: predatory_lending_stake, below: 10%, if_missing: include}
    - {field: tobacco_production, max: 0%, if_missing: include}
    - {field: tobacco_production_stake, below: 10%, if_missing: include}
    - {field: tobacco_supplies, max: 0%, if_missing: include}
    - {field: tobacco_supplies_stake, below: 10%, if_missing: include}
    - {field: tobacco_retail, below: 10%, if_missing: include}
    - {field: tobacco_retail_stake, below: 10%, if_missing: include}
    - {field: thermal_coal_extraction, max: 0%, if_missing: include}
    - {field: thermal_coal_extraction_stake, below: 10%, if_missing: include}
    - {field: thermal_coal_power, max: 0%, if_missing: include}
    - {field: thermal_coal_power_stake, below: 10%, if_missing: include}
    - {field: oil_sands, max: 0%, if_missing: include}
    - {field: oil_sands_stake, below: 10%, if_missing: include}
  steps:
    - {rank_by: esg_score, order: descending, keep: 30%}
    - rank_by: volatility
      order: ascending
      keep: 50
      max_per: {peer_group: 12}
      if_short: [drop_max_per, previous_step]

weighting:
  scheme: inverse_volatility
  caps:
    - {per: peer_group, max: 25%}

calculation:
  formula: standard
  annual_fee: 3%
  dividend_formula: ex_price
  rounding: {level: 4, shares: 6, price: 4}
  exits: {treatment: equal_split, insolvency: hold, zero_on: weekdays, also_on: [takeover_bid, extraordinary_event]}
  max_disrupted_days: 8
