seed: starter
last_day: 2025-12-30

market:
  through: {2024-07-01: 100, 2025-02-18: 113, 2025-04-08: 97, 2025-12-30: 121}
  volatility: {2024-07-01: 11%, 2025-03-24: 26%, 2025-05-12: 11%}

currencies:
  USD: {volatility: 7%, through: {2024-07-01: 1.08, 2025-12-30: 1.15}}
  GBP: {volatility: 5%, through: {2024-07-01: 0.85, 2025-12-30: 0.87}}
minor_units: {GBp: GBP}
forward_premiums: {forward_1m: {USD: 0.15%, GBP: 0.14%}}
rates: {OVERNIGHT: {2024-07-01: 3.66, 2025-06-11: 1.92, 2025-12-30: 1.93}}

venues:
  frankfurt: {exchange: XETR, country: DE, currency: EUR}
  new_york: {exchange: XNYS, country: US, currency: USD, dividends_a_year: 4}
  london: {exchange: XLON, country: GB, currency: GBp, dividends_a_year: 2}

withholding_tax: {DE: 26.375%, GB: 0%, US: 30%}
