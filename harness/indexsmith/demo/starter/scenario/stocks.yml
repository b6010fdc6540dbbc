securities:
  - ids: [SIM1..8]
    name: [software house, machine builder, insurer, rail operator, drug maker, grocer, coal miner, bicycle maker]
    sector: [software, industry, finance, industry, health, retail, mining, industry]
    venue: [new_york, frankfurt, london]
    first_close: 2024-07-01
    price: [240, 85, 12, 60, 45, 6, 30, 18]
    market_cap: [40e9, 16e9, 12e9, 9e9, 7e9, 7e9, 20e9, 300e6]
    value_traded: 20e6..60e6
    volatility: 14%..22%
    dividend_yield: [0, 3%, 4%, 2%, 2%, 3%, 0, 0]
    attributes: {free_float: [0.9, 0.75, 1, 0.85, 0.8, 0.8, 0.6, 0.4]}
    scores: {esg_score: 60..85}
    # Each fails one screen.
    each:
      SIM7: {scores: {esg_score: 30}}
      SIM8: {value_traded: 400e3}

actions:
  - {date: 2025-05-13, security: SIM1, type: split, ratio: 4}
