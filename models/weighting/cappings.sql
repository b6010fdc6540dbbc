-- The capped weights of each selection that has caps.
{{ cap_members(ref('uncapped_weights'), source('definition', 'caps'), ref('field_values'), ref('test_results')) }}
