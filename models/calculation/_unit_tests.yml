unit_tests:
  - name: an_action_changes_the_shares_or_the_divisor
    description: >
      Each share closed at 100. The standard formula puts a dividend back into the payer, and the divisor formula takes
      it out as cash. A split multiplies the shares under both. Rights of one for one at 60 leave a price of 80.
    model: action_factors
    given:
      - input: ref('action_prices')
        format: csv
        rows: |
          market_id,security_id,date,ex_date,action_no,type,ratio,cash,price_before,price_after,close,previous_fx_rate
          euro,PAYER,2024-04-02,2024-04-02,1,cash_dividend,,20,100,80,80,1
          euro,SPLITTER,2024-04-02,2024-04-02,1,split,4,,100,25,25,1
          euro,ISSUER,2024-04-02,2024-04-02,1,rights,1,60,100,80,80,1
      - input: source('definition', 'treatments')
        format: csv
        rows: |
          treatment_id,market_id,formula,dividend_formula,takes_regular_dividends
          standard,euro,standard,cum_price,true
          divisor,euro,divisor,cum_price,true
          price_return,euro,standard,cum_price,false
      - {input: "source('definition', 'tax_rates')", rows: []}
      - {input: "source('input', 'withholding_tax')", rows: []}
    expect:
      format: csv
      rows: |
        treatment_id,security_id,factor,divisor_cash
        standard,PAYER,1.25,0
        standard,SPLITTER,4,0
        standard,ISSUER,1.25,0
        divisor,PAYER,1,-20
        divisor,SPLITTER,4,0
        divisor,ISSUER,2,60
        price_return,PAYER,1,0
        price_return,SPLITTER,4,0
        price_return,ISSUER,1.25,0

  - name: the_divisor_takes_a_dividend_and_then_an_exit
    description: >
      The index is worth 100 million. On day 2, its 500,000 shares of A pay 20 each, a tenth of that. After that close a
      member leaves with half of the value.
    model: divisors
    given:
      - input: source('definition', 'series')
        rows: [{series_no: 1, index_id: example, treatment_id: gross}]
      - input: source('definition', 'indices')
        rows: [{index_id: example, formula: divisor, divisor_places: 6}]
      - input: ref('windows')
        rows: [{index_id: example, calendar_id: home, from_date: 2024-04-01, next_date: 2024-04-03}]
      - input: ref('calendar_days')
        rows: [{calendar_id: home, date: 2024-04-01, day_no: 1}]
      - input: ref('calculation_days')
        rows: [{calendar_id: home, date: 2024-04-02, day_no: 2}, {calendar_id: home, date: 2024-04-03, day_no: 3}]
      - input: ref('market_values')
        rows: [{series_no: 1, day_no: 1, market_value: 100000000}]
      - input: ref('share_spans')
        rows: [{series_no: 1, security_id: A, from_day_no: 1, to_day_no: 3, shares: 500000}]
      - input: ref('action_factors')
        rows: [{treatment_id: gross, security_id: A, day_no: 2, is_last: true, divisor_cash: -20}]
      - input: ref('step_results')
        rows: [{series_no: 1, formula: divisor, first_day_no: 3, divisor_ratio: 0.5}]
      - {input: ref('daily_fees'), rows: []}
      - {input: ref('receipts'), rows: []}
      - {input: ref('steps'), rows: []}
      - {input: ref('holdings'), rows: []}
      - {input: "source('ledger', 'levels')", rows: []}
    expect:
      rows: [{day_no: 1, divisor: 1000000}, {day_no: 2, divisor: 900000}, {day_no: 3, divisor: 450000}]
