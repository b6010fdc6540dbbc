models:
  - name: incumbents
    description: The members that each selection finds.
  - name: member_changes
    description: Everything that changes who is in an index between selections, in the order it happens.
  - name: rebalances
    description: The schedule with its final dates.
  - name: screen_failures
    description: >
      The first screen a security fails, in each standing it can have: newcomer, member, significant IPO, or under
      review.
  - name: selections
    description: Every candidate of every selection, chosen or not, with the reason.
  - name: test_results
    description: Each test on each security, once for all the indices that share it.
