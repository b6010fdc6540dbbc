-- The weights that a review leaves would fire none of its triggers.
{% set from_date = audit_from() %}

with audited as (select * from ({{ audited_indices() }}) where is_defined
),

weights as (
    select reviews.*, versions.rulebook_id, coalesce(reviews.target_weight, reviews.live_weight) as weight
    from {{ ref('index_reviews') }} as reviews
    semi join audited on reviews.index_id = audited.index_id and reviews.review_date >= audited.defined_from
    inner join {{ source('definition', 'versions') }} as versions
        on
            reviews.index_id = versions.index_id and reviews.review_date between versions.valid_from
            and versions.valid_to
    where reviews.removal is null and reviews.review_date >= {{ from_date }}
)

select
    weights.index_id, weights.review_date as date, concat('after the review, "', triggers.label, '" still holds')
        as message
from weights
inner join {{ source('definition', 'triggers') }} as triggers on weights.rulebook_id = triggers.rulebook_id
left join (select * from {{ ref('index_groups') }} where kind = 'trigger') as groups
    on
        weights.index_id = groups.index_id and weights.review_date = groups.date
        and weights.security_id = groups.security_id and triggers.trigger_no = groups.limit_no
where triggers.test_id is null or groups.security_id is not null
group by
    weights.index_id, weights.return_type, weights.currency, weights.review_date, triggers.trigger_no, triggers.label,
    triggers.above, if(triggers.test_id is null, weights.security_id, null)
having sum(weights.weight) > triggers.above + 1e-9

union all
{{ stopped_by(['review']) }}
