# After the guideline of the Natur-Aktien-Index (NAI).
id: nai
name: Natur-Aktien-Index
start: {date: 1997-04-01, level: 1000}
currencies: [USD, EUR]
return_types: [PR]

schedule:
  rebalance: {months: [12], day: last, open_for_members: true}
  selection: {day: 15}

selection:
  universe: members
  if_unpriced: skip
  launch_universe:
    - DE0005066203  # Aixtron
    - BMG112401010  # Bio-Treat Technology
    - FR0000061129  # Boiron
    - AT0000737705  # BWT
    - CA13605E1016  # Canadian Hydro Developers
    - JP3783600004  # East Japan Railway
    - US2788651006  # Ecolab
    - US2926591098  # Energy Conversion Devices
    - US36268Q1031  # Gaiam
    - SE0000232175  # Höganäs
    - US4576671030  # Insituform
    - US4586651063  # Interface
    - US48282T1043  # Kadant
    - JP3270000007  # Kurita Water Industries
    - AT0000938204  # Mayr-Melnhof Karton
    - US60855R1005  # Molina Healthcare
    - US6866881021  # Ormat Technologies
    - JP3973400009  # Ricoh
    - JP3358000002  # Shimano
    - DE0007218406  # Solar Millennium
    - DE0005108401  # Solarworld
    - US8552441094  # Starbucks
    - US8581552036  # Steelcase
    - DE000A0LR936  # Steico
    - SE0000112724  # Svenska Cellulosa
    - NO0005668905  # Tomra Systems
    - NL0000440204  # Triodos Groenfonds
    - US9111631035  # United Natural Foods
    - DK0010268606  # Vestas Wind
    - AU000000WBC1  # Westpac
  requirements:
    - {field: negative_criteria, max: 0}
    - {field: positive_criteria, min: 2}
    - {field: revenue_usd, above: 100_000_000, share: 75%}

weighting: {scheme: equal, fx_source: eurofx}

instructions: {lag: 2}

calculation:
  formula: standard
  special_dividends: net
  rounding: {level: 2, shares: 6, price: 4}
  exits: {treatment: freeze, insolvency: hold, also_on: [takeover_bid, extraordinary_event]}
  unpriced: {spin_off: 0.00000001}
  max_disrupted_days: 8
