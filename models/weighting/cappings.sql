-- The capped weights of each selection that has caps.
{{ cap_members(
    ref('uncapped_weights'), source('definition', 'caps'), ref('identities'), ref('all_values'), ref('all_results')
) }}
