unit_tests:
  - name: excess_weight_goes_pro_rata_to_the_others
    description: A would have 62.5%, and is capped at 40%. B and C share the other 60% two to one.
    model: cappings
    given:
      - input: ref('uncapped_weights')
        format: csv
        rows: |
          event_id,rulebook_id,security_id,size
          1,capped,A,500
          1,capped,B,200
          1,capped,C,100
      - input: source('definition', 'caps')
        rows: [{rulebook_id: capped, cap_no: 1, label: max 40%, kind: max, bound: 0.4}]
      - {input: ref('identities'), rows: []}
      - {input: ref('all_values'), rows: []}
      - {input: ref('all_results'), rows: []}
    expect:
      rows:
        - result: >-
            {weights: [{security_id: A, weight: 0.4, bound_by: max 40%}, {security_id: B, weight: 0.4, bound_by: max 40%},
            {security_id: C, weight: 0.2, bound_by: NULL}], relaxed_to: NULL, fired: [], error: NULL}

  - name: without_caps_a_weight_is_a_share_of_the_total_size
    model: target_weights
    given:
      - input: ref('uncapped_weights')
        rows: [{event_id: 1, security_id: A, size: 300}, {event_id: 1, security_id: B, size: 100}]
      - {input: ref('cappings'), rows: []}
      - {input: ref('kept_selections'), rows: []}
    expect:
      rows: [{security_id: A, weight: 0.75}, {security_id: B, weight: 0.25}]
