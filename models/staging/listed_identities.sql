-- For each index, what the ids of its lists stand for from a date on. A list follows a security that is renamed, and
-- not whoever takes over its old id.
select
    indices.index_id,
    list(
        { 'given_id': ids.given_id, 'valid_from': ids.valid_from, 'security_id': ids.security_id }
        order by ids.valid_from desc, ids.given_id asc
    ) as lives
from {{ source('definition', 'indices') }} as indices
inner join {{ ref('identities') }} as ids on not ids.follows_renaming or indices.start_date >= ids.valid_from
group by indices.index_id
