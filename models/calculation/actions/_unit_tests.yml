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
          market_id,security_id,date,ex_date,action_no,kind,is_regular,split_ratio,ratio,cash,price_before,price_after,close,previous_fx_rate
          euro,PAYER,2024-04-02,2024-04-02,1,dividend,true,,,20,100,80,80,1
          euro,SPLITTER,2024-04-02,2024-04-02,1,split,false,4,4,,100,25,25,1
          euro,ISSUER,2024-04-02,2024-04-02,1,rights,false,,1,60,100,80,80,1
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
