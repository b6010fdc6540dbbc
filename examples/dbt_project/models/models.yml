models:
  - name: country_weights
    description: Each country's weight in each series on each day.
    columns:
      - name: weight
        description: The members' weights together, as a fraction.
        data_tests: [not_null]
  - name: no_member_above_half
    description: A gate. Each row keeps its index from being published from that date on.
  - name: near_high
    description: An attribute for screens. Each close as a share of the security's highest in a year.
