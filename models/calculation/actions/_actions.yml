models:
  - name: action_claims
    description: What an action gives a holder, for each way of treating it.
    config: {meta: {empty_without: [action_moves]}}
  - name: action_factors
    description: What each action does to a holding, for each way of treating it.
  - name: action_prices
    description: Each action on the calculation day it takes effect, with the theoretical price before and after it.
  - name: exit_terms
    description: What one share of the last close is owed in an exit on terms.
    config: {meta: {empty_without: [exits]}}
  - name: period_factors
    description: >
      For a security whose shares an action changes in a period: the first day and those of its actions, with the
      factors.
  - name: receipts
    description: The shares that a spin-off or a merger's stock terms bring.
    config: {meta: {empty_without: [exit_terms, action_moves]}}
  - name: insolvent_actions
    description: The pending spin-offs of insolvent members, which take effect when their price is written down to zero.
