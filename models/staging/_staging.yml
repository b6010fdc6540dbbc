models:
  - name: input_digests
    description: A fingerprint of all inputs up to each date.
    config: {meta: {for_resuming: true}}
  - name: stg_actions
    description: >
      The actions that move a price, in the order in which they compound, each with the first close that reflects it.
  - name: stg_attributes
    description: Each attribute value with the days on which it holds.
  - name: stg_prices
    description: Closes and volumes up to the run's last day.
  - name: stg_securities
    description: Each security with the calendar it trades on and the dates that bound its life.
  - name: stg_committee_lists
    description: Each of a committee's lists, in force from its date until the next.
    config: {meta: {empty_without: [input.members]}}
