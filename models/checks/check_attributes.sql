-- Attributes that a definition needs and the data lacks, and values that match nothing.
with supplied as (select distinct attribute from {{ ref('all_attributes') }}),

fields as (
    select
        field_id,
        name,
        source,
        inputs,
        list_filter(inputs, lambda input: not list_contains(all_supplied.attributes, input)) as absent
    from {{ source('definition', 'fields') }}
    cross join (select coalesce(list(attribute), []) as attributes from supplied) as all_supplied
),

conditions as (
    select
        rules.rulebook_id,
        rules.role,
        conditions.*,
        fields.* exclude (field_id),
        len(fields.absent) > 0 and conditions.if_missing != 'include' as is_blocked
    from {{ source('definition', 'rules') }} as rules
    inner join {{ source('definition', 'conditions') }} as conditions on rules.test_id = conditions.test_id
    inner join fields on conditions.field_id = fields.field_id
),

-- A test needs its absent attributes only if it has no alternative that does without them.
blocked_tests as (
    select test_id
    from (select test_id, bool_or(is_blocked) as is_blocked from conditions group by test_id, alternative_no)
    group by test_id
    having bool_and(is_blocked)
),

needed_fields as (
    select rulebook_id, field_id from conditions
    semi join blocked_tests using (test_id)
    anti join (select * from conditions where wants_missing) using (test_id, field_id)
    where is_blocked
    union
    select rulebook_id, weight_field_id from {{ source('definition', 'rulebooks') }}
    union
    select rulebook_id, field_id from {{ source('definition', 'steps') }}
    where not keeps_missing
    union
    select rulebook_id, field_id from {{ source('definition', 'step_limits') }}
    union
    select rulebook_id, unnest([cover_field_id, cover_group_id]) from {{ source('definition', 'steps') }}
    union
    select rulebook_id, unnest([field_id, limit_field_id]) from {{ source('definition', 'caps') }}
    union
    select themes.rulebook_id, themes.score_field_id
    from {{ source('definition', 'themes') }} as themes
    left join fields as ranks on themes.rank_field_id = ranks.field_id
    where coalesce(len(ranks.absent) > 0, true)
),

absences as (
    select uses.rulebook_id, needed_fields.field_id is not null as is_needed, unnest(fields.absent) as attribute
    from {{ source('definition', 'rulebook_fields') }} as uses
    inner join fields on uses.field_id = fields.field_id
    left join needed_fields on uses.rulebook_id = needed_fields.rulebook_id and uses.field_id = needed_fields.field_id
),

-- An optional attribute may be absent, but not there under a misspelt name.
attribute_findings as (
    select
        absences.rulebook_id,
        'attribute_never_supplied' as rule,
        'the definition uses the attribute ' || absences.attribute || ', and the data has it for no security'
        || coalesce('; it has ' || min(alike.attribute), '') as message
    from absences
    left join (
        select * from supplied
        anti join (select unnest(inputs) as attribute from fields) using (attribute)
    ) as alike on {{ is_misspelling('alike.attribute', 'absences.attribute') }}
    group by absences.rulebook_id, absences.attribute
    having bool_or(absences.is_needed) or count(alike.attribute) > 0
),

listed as (
    select
        rulebook_id,
        name,
        list_sort(list_distinct(flatten(list(one_of) filter (where role != 'monitor' and source = 'attribute'))))
            as wanted,
        list_distinct(flatten(list(coalesce(one_of, []) || coalesce(none_of, [])))) as known
    from conditions
    where coalesce(one_of, none_of) is not null
    group by all
),

given as (
    select name, min(value) as value, {{ plain_text('value') }} as text
    from (
        select attribute as name, value from {{ ref('all_attributes') }}
        union
        select 'market_class', market_class from {{ source('input', 'market_classes') }}
    )
    where value is not null and name in (select name from listed)
    group by all
),

value_findings as (
    select
        listed.rulebook_id,
        'unmatched_value' as rule,
        'no security has the ' || listed.name || ' ' || {{ some_of('listed.wanted') }} || '; the data has '
        || {{ some_of('list(given.value order by given.value)') }} as message
    from listed
    inner join given on listed.name = given.name
    where len(listed.wanted) > 0
    group by listed.rulebook_id, listed.name, listed.wanted
    having not bool_or(list_contains(listed.wanted, given.text))

    union all
    select
        listed.rulebook_id,
        'unmatched_value',
        'the ' || listed.name || ' "' || given.value || '" matches nothing, though the definition has ' || listed.word
    from (select *, unnest(known) as word from listed) as listed
    inner join given on listed.name = given.name
    where
        not list_contains(listed.known, given.text)
        and (
            {{ is_misspelling('given.text', 'listed.word') }}
            or replace(given.text, '&', 'and') = replace(listed.word, '&', 'and')
        )
)

select distinct
    versions.index_id,
    cast(null as date) as date,
    cast(null as varchar) as security_id,
    'warning' as severity,
    findings.rule,
    findings.message
from (
    select * from attribute_findings
    union all
    select * from value_findings
) as findings
inner join {{ source('definition', 'versions') }} as versions on findings.rulebook_id = versions.rulebook_id
