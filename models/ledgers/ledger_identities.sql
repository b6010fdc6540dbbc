select * exclude (follows_renaming)
from {{ ref('identities') }}
-- depends_on: {{ ref('verdicts') }}
