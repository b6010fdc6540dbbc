models:
  - name: cappings
    description: One call of the capping function for each selection that has caps.
    config: {meta: {empty_without: [definition.caps]}}
  - name: target_weights
    description: Each chosen member's weight, after the caps.
  - name: uncapped_weights
    description: The weighting scheme, before any cap and not yet scaled to 100%.
  - name: revisions
    description: A selection's targets after each day on which a decision changed them, or they were read again.
  - name: revised_weights
    description: Targets that changed by the fixing day or are read again on it, weighted and capped again.
    config: {meta: {empty_without: [revisions]}}
