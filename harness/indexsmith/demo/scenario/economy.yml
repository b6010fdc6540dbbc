# The backdrop of the demo. Its booms and crashes loosely follow history; no figure is a real one.
seed: demo
last_day: 2025-12-31

market:
  through: {
    1997-01-02: 100, 1998-07-17: 142, 1998-10-08: 116, 2000-03-24: 195, 2003-03-12: 112, 2007-10-12: 250,
    2008-09-01: 200, 2009-03-09: 120, 2010-04-15: 195, 2011-07-07: 215, 2011-10-04: 176, 2015-05-21: 320,
    2016-02-11: 272, 2018-09-21: 400, 2018-12-24: 340, 2020-02-19: 470, 2020-03-23: 325, 2020-08-31: 460,
    2022-01-03: 620, 2022-10-12: 490, 2023-12-29: 640, 2025-02-18: 790, 2025-04-08: 670, 2025-12-31: 860}
  volatility: {
    1997-01-02: 13%, 1998-07-17: 26%, 1998-12-01: 16%, 2001-09-03: 24%, 2003-05-01: 10%, 2007-07-16: 18%,
    2008-09-15: 40%, 2009-04-15: 20%, 2010-08-02: 12%, 2011-08-01: 28%, 2011-12-15: 10%, 2015-08-17: 20%,
    2016-03-15: 8%, 2018-10-01: 19%, 2019-02-01: 10%, 2020-02-20: 45%, 2020-05-01: 18%, 2020-12-01: 10%,
    2022-01-17: 21%, 2022-12-01: 10%, 2025-03-24: 30%, 2025-05-12: 10%}

# Rates before 1999 stand for the ECU's.
currencies:
  USD: {volatility: 8%, through: {1997-01-02: 1.24, 2000-10-26: 0.84, 2008-07-15: 1.58, 2015-03-13: 1.06,
                                  2021-01-06: 1.23, 2022-09-28: 0.97, 2025-12-31: 1.17}}
  JPY: {volatility: 9%, through: {1997-01-02: 144, 2000-10-26: 92, 2008-07-15: 168, 2012-07-24: 96, 2025-12-31: 180}}
  GBP: {volatility: 6%, through: {1997-01-02: 0.74, 2007-01-02: 0.67, 2009-01-02: 0.95, 2025-12-31: 0.87}}
  AUD: {volatility: 8%, through: {1997-01-02: 1.57, 2012-08-01: 1.2, 2025-12-31: 1.76}}
  CAD: {volatility: 7%, through: {1997-01-02: 1.7, 2012-08-01: 1.25, 2025-12-31: 1.61}}
  SEK: {volatility: 5%, through: {1997-01-02: 8.6, 2012-08-01: 8.4, 2025-12-31: 10.9}}
  HKD: {volatility: 7%, through: {2021-01-04: 9.5, 2022-09-28: 7.6, 2025-12-31: 9.1}}
  RUB: {volatility: 12%, through: {2021-01-04: 90, 2021-11-16: 83, 2022-01-31: 84, 2025-12-31: 95}}
minor_units: {GBp: GBP}
fx_sources: {eurofx: [12]}

rates:
  EURIBOR3M: {2008-10-01: 5.3, 2009-09-01: 0.8, 2011-07-01: 1.6, 2012-10-01: 0.2, 2016-06-01: -0.3, 2022-01-03: -0.55,
              2023-10-02: 3.95, 2025-06-02: 2}
  ESTR: {2019-10-01: -0.55, 2022-07-01: -0.58, 2023-09-20: 3.9, 2024-06-03: 3.9, 2025-06-11: 1.92}

venues:
  new_york: {exchange: XNYS, country: US, currency: USD, dividends_a_year: 4}
  toronto: {exchange: XTSE, country: CA, currency: CAD, dividends_a_year: 4}
  frankfurt: {exchange: XETR, country: DE, currency: EUR}
  paris: {exchange: XPAR, country: FR, currency: EUR}
  stockholm: {exchange: XSTO, country: SE, currency: SEK}
  london: {exchange: XLON, country: GB, currency: GBp, dividends_a_year: 2}
  moscow: {exchange: XMOS, country: RU, currency: RUB}
  tokyo: {exchange: XTKS, country: JP, currency: JPY, dividends_a_year: 2}
  hong_kong: {exchange: XHKG, country: HK, currency: HKD, dividends_a_year: 2}
  sydney: {exchange: XASX, country: AU, currency: AUD, dividends_a_year: 2}
  euro_fund: {country: LU, currency: EUR}
  dollar_fund: {country: LU, currency: USD}

withholding_tax: {
  AT: 27.5%, AU: 30%, BM: 0%, CA: 25%, DE: 26.375%, DK: 27%, FR: {1997-01-02: 30%, 2022-01-01: 25%}, GB: 0%, HK: 0%,
  JP: 15.315%, LU: 15%, NL: 15%, NO: 25%, RU: 15%, SE: 30%, US: 30%, VG: 0%}

# An invented closure at short notice.
holidays:
  - {calendar: XPAR, date: 2018-06-13}
