unit_tests:
  - name: a_closed_rebalance_day_rolls_and_selection_counts_back_from_it
    description: The third Friday, 19 April, is a holiday. Selection is two calculation days before the Monday.
    model: scheduled_days
    given:
      - input: source('definition', 'indices')
        rows: [{index_id: example, calendar_id: home}]
      - input: source('definition', 'schedules')
        rows:
          - {index_id: example, kind: rebalance, month: 4, day: third friday,
             roll: following, roll_days: 1, days_after: 0, selection_days_before: 2, selection_unit: calculation_days,
             fixing_days_before: 0, fixing_unit: calculation_days, valid_from: 2024-01-01, valid_to: 2024-12-31}
      - input: source('definition', 'day_rules')
        rows: [{day: third friday, kind: weekday, number: 3, weekday: 5}]
      - {input: "source('definition', 'moved_days')", rows: []}
      - input: ref('calendar_days')
        format: csv
        rows: |
          calendar_id,date,is_open,day_no
          home,2024-04-05,true,1
          home,2024-04-12,true,2
          home,2024-04-17,true,3
          home,2024-04-18,true,4
          home,2024-04-19,false,4
          home,2024-04-22,true,5
      - input: ref('calculation_days')
        format: csv
        rows: |
          day_no,date
          3,2024-04-17
          4,2024-04-18
          5,2024-04-22
    expect:
      rows: [{kind: rebalance, selection_date: 2024-04-17, fixing_date: 2024-04-22, scheduled_date: 2024-04-22}]
