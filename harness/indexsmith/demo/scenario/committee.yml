# For nai. The ISINs are the guideline's; everything about them here is invented.
shared:
  - &criteria {negative_criteria: 0, positive_criteria: [2, 3, 4], revenue_usd: 900000000}
  - &rated {<<: *criteria, peer_group: [Machinery, Building Products, Paper & Forestry], controversy_level: 1}
  - &stock
    name: environmental stock
    sector: environment
    first_close: 1997-03-03
    price: 15..60
    value_traded: 20e6..60e6
    beta: 0.8..1.1
    volatility: 16%..24%
    dividend_yield: 1%..2.5%
    attributes: *criteria

securities:
  # Priced from the launch. Their ESG scores put them in the pool of ethical_low_vol too.
  - <<: *stock
    ids: [FR0000061129, AT0000737705, AT0000938204, JP3783600004, JP3270000007, JP3973400009, JP3358000002,
          US2788651006, US4586651063, US48282T1043, US8552441094, US9111631035, SE0000112724, NO0005668905,
          AU000000WBC1, NL0000440204, SE0000232175, CA13605E1016, US2926591098, US4576671030]
    venue: [paris, frankfurt, frankfurt, tokyo, tokyo, tokyo, tokyo,
            new_york, new_york, new_york, new_york, new_york, stockholm, stockholm,
            sydney, paris, stockholm, toronto, new_york, new_york]
    scores: {esg_score: 40..65}
    attributes: *rated
    each:
      AT0000737705: {country: AT}
      AT0000938204: {country: AT}
      NO0005668905: {country: NO}
      NL0000440204: {country: NL, attributes: {revenue_usd: 40000000}}
      # Also a first member of biene_bio.
      US9111631035: {market_cap: 900e6, attributes: {organic_theme: organic_distributor}}

  # In the launch universe, and left out until an adjustment day on which they have a price.
  - <<: *stock
    ids: [DE0005066203, US8581552036, DK0010268606, US36268Q1031, DE0005108401, US60855R1005, BMG112401010,
          US6866881021, DE0007218406, DE000A0LR936]
    first_close: [1997-11-06, 1998-02-18, 1998-05-04, 1999-10-29, 1999-11-08, 2003-07-02, 2004-02-16,
                  2004-11-11, 2005-07-27, 2007-06-25]
    venue: [frankfurt, new_york, stockholm, new_york, frankfurt, new_york, london, new_york, frankfurt, frankfurt]
    each:
      DK0010268606: {country: DK}
      BMG112401010: {country: BM}
      US36268Q1031: {attributes: {revenue_usd: 60000000}}

  # The committee's later choices and successors.
  - <<: *stock
    ids: [ENV01..12]
    first_close: [2008-06-02, 2008-06-02, 2008-06-02, 2008-06-02, 2010-06-01, 2010-06-01,
                  2012-01-03, 2013-06-03, 2016-06-01, 2019-06-03, 2022-06-01, 2025-06-02]
    venue: [new_york, frankfurt, london, paris]
    each:
      ENV02: {relative: {2012-12-03: 0.8, 2013-09-13: 0.1}, last_close: 2013-09-20}
      # Not assessed in its first year: a warning.
      ENV10: {attributes: {positive_criteria: {2020-06-01: 3}}}

actions:
  - {date: 1999-03-22, security: US8552441094, type: split, ratio: 2}
  - {date: 2004-06-15, security: US2788651006, type: special_dividend, cash: 6%}
  - {date: 2006-04-20, security: JP3358000002, type: stock_dividend, ratio: 0.1}
  - {date: 2009-05-12, security: DE0005066203, type: rights, cash: 70%, ratio: 0.2}
  - {date: 2014-09-09, security: ENV03, type: special_dividend, cash: 8%, currency: USD}
  # Frozen until a successor, named two days before.
  - {date: 2012-05-14, security: ENV01, type: takeover_bid}
  - {date: 2012-07-02, security: ENV01, type: delisting}
  # Trades for a week more, then stands at zero until the adjustment day.
  - {date: 2013-09-16, security: ENV02, type: insolvency}
  # Frozen until the adjustment day.
  - {date: 2016-10-10, security: ENV04, type: extraordinary_event}
  - {date: 2017-02-01, security: ENV04, type: delisting}
  # Frozen until a successor on a given date.
  - {date: 2025-11-19, security: ENV05, type: merger, cash: 100%}
  # Off the list by then.
  - {date: 2009-03-02, security: CA13605E1016, type: delisting}
  - {date: 2009-03-02, security: US2926591098, type: delisting}
  - {date: 2009-03-02, security: US4576671030, type: delisting}
  - {date: 2009-03-02, security: BMG112401010, type: delisting}
  - {date: 2011-03-01, security: DE0007218406, type: delisting}
  - {date: 2011-03-01, security: DE0005108401, type: delisting}
  - {date: 2020-03-02, security: US36268Q1031, type: delisting}

decisions:
  nai:
    members:
      2008-12-10:
        add: [FR0000061129, AT0000737705, AT0000938204, JP3783600004, JP3270000007, JP3973400009, JP3358000002,
              US2788651006, US4586651063, US48282T1043, US8552441094, US9111631035, SE0000112724, NO0005668905,
              AU000000WBC1, NL0000440204, SE0000232175, DE0005066203, US8581552036, DK0010268606, US36268Q1031,
              DE0005108401, US60855R1005, US6866881021, DE0007218406, DE000A0LR936, ENV01, ENV02, ENV03, ENV04]
      2010-12-08: {add: [ENV05, ENV06], drop: [DE0007218406, DE0005108401]}
      2013-12-11: {add: [ENV07, ENV08], drop: [ENV01, ENV02]}
      2016-12-12: {add: [ENV09], drop: [ENV04]}
      2019-12-09: {add: [ENV10], drop: [US36268Q1031]}
      # After the 15th, so it waits a year.
      2022-12-19: {add: [ENV11], drop: [ENV06]}
    instructions:
      - {date: 2012-05-21, action: replace, security_id: ENV01, other_security_id: ENV07}
      - {date: 2025-11-20, action: replace, security_id: ENV05, other_security_id: ENV12, effective_date: 2025-11-25}
    disruptions: {2001-09-11: 2001-09-14, 2011-03-14: 2011-03-25}
