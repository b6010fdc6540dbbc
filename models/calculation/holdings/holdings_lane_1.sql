{{ config(tags='shaped') }}
-- noqa: disable=PRS
{{ follow_series(lane=1) }}
