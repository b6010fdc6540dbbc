-- The weights of every composition, selection and review are fractions that add up to one.
{% set from_date = audit_from() %}

with audited as ({{ audited_indices() }}),

weights as (
    select index_id, date, return_type || ' ' || currency as whose, weight
    from {{ ref('index_compositions') }}
    where date >= {{ from_date }}
    union all
    select index_id, date, 'opening ' || return_type || ' ' || currency, weight
    from {{ ref('index_opening_compositions') }}
    where date >= {{ from_date }} and weight is not null
    union all
    select index_id, selection_date, 'target', target_weight
    from {{ ref('index_selections') }}
    where is_selected and selection_date >= {{ from_date }}
    union all
    select index_id, review_date, 'reviewed ' || return_type || ' ' || currency, target_weight
    from {{ ref('index_reviews') }}
    where is_active and removal is null and review_date >= {{ from_date }}
)

select index_id, date, concat('the ', whose, ' weights add up to ', sum(weight)) as message
from weights
semi join audited using (index_id)
group by index_id, date, whose
having abs(sum(weight) - 1) > 1e-9 or min(weight) < 0 or count(weight) < count(*)

union all
{{ stopped_by(['weights_total']) }}
