models:
  - name: holdings
    description: The shares of every series, step by step.
  - name: holdings_lane_1
    description: The holdings of every series, or in a large family of every second one.
  - name: holdings_lane_2
    description: The holdings of the other series of a large family.
  - name: pending_changes
    description: What becomes of a chosen name between the selection day and the day it takes effect.
    config: {meta: {empty_without: [pending_events, revisions]}}
  - name: pending_events
    description: What happens to the targets' shares before they take effect.
  - name: resumed_holdings
    description: >
      What each series goes on from: its published shares at the close of its resume day, or those it is taken over with.
    config: {meta: {empty_without: [ledger.publications, definition.start_shares]}}
  - name: review_standings
    description: >
      How each review would see each security the index can hold: removed or not, and in which of its subsets.
  - name: share_spans
    description: The holdings as spans of days with unchanged shares.
  - name: step_results
    description: Each step with what it did to the series as a whole.
  - name: steps
    description: The moments at which an index's members affect one another, in order.
  - name: transfers
    description: >
      Everything that moves value between members, short of a rebalance, on the close whose prices it uses.
    config: {meta: {empty_without: [exits, dated_instructions, receipts, conversions]}}
  - name: resumed_reviews
    description: The published review that a series is still to carry out, when it goes on from an anchor.
    config: {meta: {empty_without: [anchors]}}
  - name: starting_holdings
    description: What each series has before its first step.
