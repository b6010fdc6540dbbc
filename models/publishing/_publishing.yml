models:
  - name: proposed_levels
    description: The levels this run would publish.
  - name: level_differences
    description: Published levels that this run would change, withdraw, or add to in the past.
    config: {meta: {empty_without: [ledger.publications]}}
  - name: priced_treatments
    description: The securities and days for which this run has priced and adjusted afresh.
  - name: published_series
    description: The series that this run publishes, and over which days.
  - name: resume_points
    description: >
      The days from which a later run can go on with nothing but the published shares and divisor: a rebalance or a
      cut year end, with no other selection or review waiting.
    config: {meta: {for_resuming: true}}
  - name: screened_days
    description: The screens that this run has applied, and on which selection days.
  - name: verdicts
    description: What each index may publish.
  - name: proposed_compositions
    description: The closing compositions that this run would publish, for a gate to read.
  - name: proposed_targets
    description: The names and weights of the selections that this run would publish, for a gate to read.
  - name: hold_causes
    description: What has changed since each held index was last published.
    config: {meta: {empty_without: [level_differences]}}
  - name: touching_changes
    description: The input rows that have changed since each held index was last published, and that it can have read.
    config: {meta: {empty_without: [level_differences]}}
  - name: next_levels
    description: How each published index would go on in this run, in words for its hold.
    config: {meta: {empty_without: [ledger.publications]}}
