models:
  - name: calculation_days
    description: The calculation days alone, by their numbers.
  - name: calendar_days
    description: Every date of each index calendar.
  - name: dated_instructions
    description: Each instruction received so far, with the day after whose close it takes effect.
    config: {meta: {empty_without: [input.instructions]}}
  - name: due_events
    description: The events whose selection this run must make.
  - name: exchange_days
    description: Every date of every exchange and place.
  - name: exits
    description: >
      The events that are exits for each index, with the first calculation day they are in effect and their treatment.
  - name: schedule
    description: Every event of every index, from its start to a year ahead.
  - name: scheduled_days
    description: >
      Each schedule rule applied to each year: the day a change takes effect, and its selection and fixing days.
  - name: skipped_days
    description: Disrupted days that get no level, each with the next day that has one.
    config: {meta: {empty_without: [input.disruptions]}}
  - name: windows
    description: The days this run calculates for each index.
  - name: anchors
    description: The close up to which an index is never recalculated.
    config: {meta: {empty_without: [ledger.publications]}}
