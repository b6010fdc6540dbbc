unit_tests:
  - name: a_rate_is_direct_inverse_or_crossed
    description: Only rates against the euro are given. Pence take the rate of the pound, and a hundred of them make one.
    model: fx_rates
    given:
      - input: source('input', 'fx_rates')
        format: csv
        rows: |
          date,base,quote,rate
          2024-04-01,EUR,USD,1.25
          2024-04-01,EUR,GBP,0.5
      - input: ref('stg_listings')
        rows: [{security_id: A, currency: EUR}, {security_id: B, currency: GBp}]
      - input: ref('stg_corporate_actions')
        rows: []
      - input: source('definition', 'markets')
        rows: [{currency: USD}, {currency: EUR}]
      - {input: "source('definition', 'series')", rows: []}
      - {input: "source('definition', 'overlays')", rows: []}
      - input: source('definition', 'load')
        # Rates run 92 days past the last day, so this leaves a single date.
        rows: [{until: 2024-04-01, calendar_from: 2024-07-02}]
      - input: ref('currency_units')
        rows: [{currency: GBp, major_currency: GBP, units_per_major: 100}]
    expect:
      format: csv
      rows: |
        from_currency,to_currency,rate,from_units,fixed_on
        EUR,USD,1.25,1,2024-04-01
        GBp,EUR,2,100,2024-04-01
        GBp,USD,2.5,100,2024-04-01
        EUR,EUR,1,1,2024-07-02
        GBp,GBp,1,100,2024-07-02
