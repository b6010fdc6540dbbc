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
  - name: identities
    description: Which security an id stands for on a date, for the ids that change or are used again.
  - name: lost_identities
    description: The changes of id, and the new lives of an id, that the record has from before the inputs' first closes.
    config: {meta: {empty_without: [ledger.publications]}}
  - name: listed_identities
    description: What the ids in each definition's lists stand for.
    config: {meta: {empty_without: [identities]}}
  - name: stg_listings
    description: Each security's currency, country, exchange and name, for the days on which they hold.
  - name: stg_corporate_actions
    description: Every action but a change of id, under the lasting ids.
  - name: all_attributes
    description: The loaded attributes, and those of the users' own models that the var attribute_models names.
