models:
  - name: incumbents
    description: The members that each selection finds.
    config: {meta: {empty_without: [followed_events]}}
  - name: member_changes
    description: Everything that changes who is in an index between selections, in the order it happens.
    config: {meta: {empty_without: [exits, dated_instructions, screen_failures]}}
  - name: rebalances
    description: The schedule with its final dates.
  - name: screen_failures
    description: >
      The first screen a security fails, in each standing it can have: newcomer, member, significant IPO, or under
      review.
    config: {meta: {empty_without: [test_results]}}
  - name: selections
    description: Every candidate of every selection, chosen or not, with the reason.
  - name: test_results
    description: Each test on each security, once for all the indices that share it.
    config: {meta: {empty_without: [definition.conditions]}}
  - name: followed_events
    description: The selections of the indices that must know their own members, each with the next.
  - name: kept_selections
    description: The selections made up to an anchor, as they were published.
    config: {meta: {empty_without: [anchors]}}
  - name: compared_values
    description: The fields that compare candidates, on each day they are read.
    config: {meta: {empty_without: [definition.formula_steps]}}
  - name: all_values
    description: Every field's values, for the models that come after the selection.
    config: {meta: {empty_without: [field_values, compared_values]}}
  - name: all_results
    description: Every test's results, for the models that come after the selection.
    config: {meta: {empty_without: [definition.conditions]}}
  - name: successions
    description: Each member whose exit brings in the next in rank.
    config: {meta: {empty_without: [incumbents]}}
