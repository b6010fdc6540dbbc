unit_tests:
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

  - name: a_market_value_is_lost_only_on_the_days_of_what_is_unknown
    description: >
      Both series hold 10 shares of A, at 5 a share. The first also holds 3 of B at 20, which split into 6 on day 3,
      and B has no price on day 2. The second's shares of A are unknown from day 3.
    model: market_values
    given:
      - input: ref('priced_securities')
        rows: [{market_id: home, security_id: A, listing_no: 1}, {market_id: home, security_id: B, listing_no: 2}]
      - input: ref('share_spans')
        format: csv
        rows: |
          series_no,market_id,security_id,period_day_no,from_day_no,to_day_no,shares
          1,home,A,1,1,3,10
          1,home,B,1,1,2,3
          1,home,B,1,3,3,6
          2,home,A,1,1,2,10
          2,home,A,1,3,3,
      - input: ref('quotes')
        format: csv
        rows: |
          listing_no,day_no,price,fx_rate
          1,1,5,1
          1,2,5,1
          1,3,5,1
          2,1,20,1
          2,2,,1
          2,3,11,1
    expect:
      format: csv
      rows: |
        series_no,day_no,market_value
        1,1,110
        1,2,
        1,3,116
        2,1,50
        2,2,50
        2,3,
