-- The lead series' members at its last close, each with its country and group.
-- The group is the theme; else the field that the definition limits `per`; else peer_group; else region.
with last_closes as materialized (
    select
        levels.index_id,
        levels.return_type,
        levels.currency,
        max(levels.date) as date
    from {{ ref('index_levels') }} as levels
    inner join {{ ref('index_status') }} as indices
        on
            levels.index_id = indices.index_id
            and levels.return_type = indices.lead_return_type
            and levels.currency = indices.lead_currency
    group by all
),

-- As in index_compositions, which a join would make spell out every day before it picks the last.
last_levels as materialized (
    select levels.*, days.run_id
    from {{ published(ref('ledger_levels')) }} as levels
    inner join last_closes on {{ same_series('levels', 'last_closes') }} and levels.date = last_closes.date
    {{ join_run(ref('published_days'), 'levels') }}
),

holdings as (
    select holdings.*, levels.date, levels.run_id, levels.market_value
    from last_levels as levels
    inner join {{ published(ref('ledger_holdings')) }} as holdings
        on
            {{ same_series('levels', 'holdings') }}
            and levels.period_date = holdings.period_date
            and levels.date between holdings.valid_from and holdings.valid_to
),

members as materialized (
    select
        holdings.index_id,
        holdings.date,
        holdings.security_id,
        coalesce(ids.given_id, holdings.security_id) as given_id,
        {{ member_weight('holdings', 'quotes') }} as weight,
        {{ member_status('holdings', 'quotes') }} as status
    from holdings
    {{ join_quote(ref('ledger_quotes'), 'quotes', 'holdings', 'holdings.date') }}
    left join {{ published(ref('ledger_identities')) }} as ids
        on holdings.security_id = ids.security_id and holdings.date between ids.named_from and ids.named_to
),

limited_fields as (
    select
        index_id,
        coalesce(
            -- Read as text, since not every client has the JSON functions.
            nullif(regexp_extract(definition, '"per":"([^"]+)"', 1), ''),
            nullif(regexp_extract(definition, '"max_per":[{]"([^"]+)"', 1), '')
        ) as field
    from {{ ref('index_status') }}
),

themes as (
    select
        selections.index_id,
        selections.security_id,
        arg_max(selections.theme, selections.selection_date) as theme
    from {{ published(ref('ledger_selections')) }} as selections
    inner join last_closes on selections.index_id = last_closes.index_id
    where selections.theme is not null and selections.effective_date <= last_closes.date
    group by all
),

attributes as (
    select
        members.index_id,
        members.security_id,
        arg_max_null(facts.value, facts.date) filter (where facts.attribute = fields.field) as limited,
        arg_max_null(facts.value, facts.date) filter (where facts.attribute = 'peer_group') as peer_group,
        arg_max_null(facts.value, facts.date) filter (where facts.attribute = 'region') as region
    from members
    inner join limited_fields as fields on members.index_id = fields.index_id
    inner join ({{ under_lasting_ids(
        source('input', 'attributes'), published(ref('ledger_identities')), 'date', 'given.date, given.attribute'
    ) }}) as facts
        on members.security_id = facts.security_id and members.date >= facts.date
    where
        facts.attribute in (
            select field from limited_fields
            union
            select unnest(['peer_group', 'region'])
        )
    group by all
),

described as (
    select
        members.*,
        securities.name,
        securities.country,
        themes.theme,
        attributes.limited,
        attributes.peer_group,
        coalesce(attributes.region, regions.region) as region,
        coalesce(supplied.market_class, shipped.market_class) as market_class,
        securities.currency as listing_currency,
        securities.exchange,
        securities.listing_country,
        count(themes.theme) over by_index > 0 as has_themes,
        case
            when has_themes then 'theme'
            when fields.field is not null then fields.field
            when 2 * count(attributes.peer_group) over by_index >= count(*) over by_index then 'peer_group'
            else 'region'
        end as group_field
    from members
    inner join limited_fields as fields on members.index_id = fields.index_id
    {{ join_listing(
        dated_securities(source('input', 'securities')), 'securities', 'members.given_id', 'members.date'
    ) }}
    left join themes on members.index_id = themes.index_id and members.security_id = themes.security_id
    left join attributes on members.index_id = attributes.index_id and members.security_id = attributes.security_id
    left join {{ ref('regions') }} as regions on securities.country = regions.country
    asof left join {{ source('input', 'market_classes') }} as supplied
        on securities.listing_country = supplied.country and members.date >= supplied.valid_from
    asof left join {{ ref('market_classes') }} as shipped
        on securities.listing_country = shipped.country and members.date >= shipped.valid_from
    window by_index as (partition by members.index_id)
),

grouped as (
    select
        *,
        case
            when has_themes then theme
            {% for field in ['peer_group', 'region', 'security_id', 'country', 'exchange', 'listing_country'] %}
                when group_field = '{{ field }}' then {{ field }}
            {% endfor %}
            when group_field = 'currency' then listing_currency
            when group_field = 'market_class' then coalesce(limited, market_class)
            else limited
        end as group_name
    from described
),

{% for column in ['country', 'group_name'] %}
    {{ column }}_weights as (
        select index_id, {{ column }}, {{ exact_sum('weight') }} as weight
        from grouped
        group by all
    ) {{- ',' if not loop.last }}
{% endfor %}

select
    grouped.index_id,
    grouped.date,
    grouped.given_id as security_id,
    grouped.name,
    grouped.status,
    grouped.weight,
    grouped.country,
    countries.weight as country_weight,
    grouped.group_field,
    grouped.group_name,
    peers.weight as group_weight
from grouped
inner join country_weights as countries
    on grouped.index_id = countries.index_id and grouped.country is not distinct from countries.country
inner join group_name_weights as peers
    on grouped.index_id = peers.index_id and grouped.group_name is not distinct from peers.group_name
