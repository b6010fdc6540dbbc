{{ config(materialized='work_view') }}

-- Every field's values, for the models that come after the selection.
select field_id, date, security_id, text, number from {{ ref('field_values') }}
union all
select * from {{ ref('compared_values') }}
