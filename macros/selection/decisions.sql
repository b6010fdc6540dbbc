{# Whether a row of member_changes has happened by the time an event's selection reads the members. #}
{% macro is_seen_by(change, event) -%}
    {{ change }}.date <= {{ event }}.selection_date
    and not ({{ change }}.follows_rebalance and {{ change }}.date = {{ event }}.effective_date)
{%- endmacro %}


{# Whether it falls between a selection and its rebalance, and so changes the targets. #}
{% macro is_pending(change, selection_date, effective_date) -%}
    not {{ change }}.change.is_review
    and {{ change }}.date <= {{ effective_date }}
    and if(
        {{ change }}.date = {{ effective_date }} and not {{ change }}.is_exit,
        not {{ change }}.follows_rebalance,
        {{ change }}.date > {{ selection_date }}
    )
{%- endmacro %}


{# An empty list of the type of member_changes.change. #}
{% macro no_decisions() -%}
    cast([] as struct(
        date date, day date, action varchar, security_id varchar, successor_id varchar, weight double,
        received_date date, named varchar[], is_review boolean, is_sized boolean, reserves varchar[],
        heir_id varchar
    )[])
{%- endmacro %}


{# Who leaves by these changes or decisions. #}
{% macro leaver_ids(changes) -%}
    list_transform(list_filter({{ changes }}, lambda other: other.action != 'join'), lambda other: other.security_id)
{%- endmacro %}


{% macro without(ids, unwanted) -%}
    list_filter({{ ids }}, lambda kept_id: not coalesce(list_contains({{ unwanted }}, kept_id), false))
{%- endmacro %}


{# The names that a selection's last step ranked, best first, as an aggregate of its rows. #}
{% macro last_ranking(row, step) -%}
    list({{ row }}.security_id order by {{ row }}.rank)
    filter (where {{ row }}.rank is not null and {{ row }}.stage in ('selected', 'step ' || {{ step }}.step_no))
{%- endmacro %}


{# Gives each exit that calls for a successor the names of `ranking` that have not left before it, or with it. #}
{% macro with_reserves(changes, ranking, selection_date) -%}
    {%- set so_far -%}
        list_filter({{ changes }}, lambda earlier: earlier.date < one.date or (
            earlier.date = one.date and earlier.received_date is null and not earlier.is_review
        ))
    {%- endset -%}
    list_transform({{ changes }}, lambda one: if(one.reserves is null, one, struct_update(
        one,
        reserves := {{ without(ranking, leaver_ids(so_far)) }},
        received_date := {{ selection_date }}
    )))
{%- endmacro %}


{# A selection on its own rebalance day has seen that day's joiners. For its targets they have yet to join. #}
{% macro members_before_joiners(incumbents, effective_date) -%}
    {{ without(incumbents ~ '.members', 'list_transform(list_filter(' ~ incumbents ~ ".decisions, lambda made: "
        ~ "made.action = 'join' and made.date = " ~ effective_date ~ '), lambda made: made.security_id)') }}
{%- endmacro %}


{#
    Follows the members through a list of changes. Gives the members at the end, and what the changes decided: to
    leave, to join or to replace. So two spellings of one decision come out the same. A member that leaves with
    reserves has the first of them that is no member as its heir.
#}
{% macro resolve_changes(members, changes) -%}
    {%- set reserves = without('change.reserves', leaver_ids('so_far.decisions')) -%}
    {%- set heir -%}
        if(list_contains(so_far.members, change.security_id), {{ without(reserves, 'so_far.members') }}[1], null)
    {%- endset -%}
    list_reduce(
        coalesce({{ changes }}, {{ no_decisions() }}),
        lambda so_far, change: {
            'members': list_distinct(list_append(
                list_filter(so_far.members, lambda id: if(
                    change.action = 'keep_only', list_contains(change.named, id), id != change.security_id
                )),
                if(change.action = 'join', change.security_id, coalesce(change.successor_id, {{ heir }}))
            )),
            'decisions': so_far.decisions || case
                when change.action = 'keep_only'
                    then list_transform(
                        list_sort({{ without('so_far.members', 'change.named') }}),
                        lambda id: struct_update(change, action := 'leave', security_id := id)
                    )
                when change.is_review or (change.action = 'join' and list_contains(so_far.members, change.security_id))
                    then []
                when change.reserves is null then [change]
                else [struct_update(change, reserves := {{ reserves }}, heir_id := {{ heir }})]
            end
        },
        { 'members': coalesce({{ members }}, []), 'decisions': {{ no_decisions() }} }
    )
{%- endmacro %}


{#
    A name's place on a list or among the targets. `origin_id` is whose place it first was. The other fields come from
    the decision that brought the name in, if one did.
#}
{% macro place(security_id, origin_id, decision=none) -%}
    {
        'security_id': {{ security_id }},
        'origin_id': {{ origin_id }},
        'has_left': false,
        'leaver_id': {{ "if(%s.action != 'join', %s.security_id, null)" % (decision, decision)
            if decision else 'cast(null as varchar)' }},
        'received_date': {{ decision ~ '.received_date' if decision else 'cast(null as date)' }},
        'is_sized': {{ decision ~ '.is_sized' if decision else 'false' }},
        'advised_weight': {{ decision ~ '.weight' if decision else 'cast(null as double)' }}
    }
{%- endmacro %}


{% macro has_place(places, security_id) -%}
    list_contains(list_transform({{ places }}, lambda one: if(one.has_left, null, one.security_id)), {{ security_id }})
{%- endmacro %}


{#
    Applies decisions to a list of ids, and gives its places. One who leaves keeps a marked place, which a successor
    can still take, unless it has reserves to fill it from. A closed list takes no new places, and lets one name
    have several.
#}
{% macro follow_decisions(security_ids, decisions, is_closed='false') -%}
    {%- set joiner = 'coalesce(decision.successor_id, decision.security_id)' -%}
    {%- set reserve = without('decision.reserves', 'list_transform(places, lambda own: own.security_id)') ~ '[1]' -%}
    {%- set others -%}
        list_filter(places, lambda one: {{ is_closed }} or one.security_id is distinct from decision.successor_id)
    {%- endset -%}
    list_reduce(
        {{ decisions }},
        lambda places, decision: case
            when {{ reserve }} is not null
                then list_transform(places, lambda one: if(
                    one.security_id = decision.security_id and not one.has_left,
                    {{ place(reserve, 'one.origin_id', 'decision') }},
                    one
                ))
            when
                decision.action = 'leave'
                or (not {{ is_closed }} and {{ has_place('places', 'decision.successor_id') }})
                then list_transform(places, lambda one: struct_update(
                    one, has_left := one.has_left or one.security_id = decision.security_id
                ))
            when decision.action = 'join' and {{ has_place('places', 'decision.security_id') }} then places
            when list_contains(list_transform(places, lambda one: one.security_id), decision.security_id)
                then list_transform({{ others }}, lambda one: if(
                    one.security_id = decision.security_id, {{ place(joiner, 'one.origin_id', 'decision') }}, one
                ))
            when {{ is_closed }} then places
            else list_append(
                {{ others }},
                {{ place(joiner, "if(decision.action = 'replace', decision.security_id, null)", 'decision') }}
            )
        end,
        list_transform({{ security_ids }}, lambda id: {{ place('id', 'id') }})
    )
{%- endmacro %}


{# The places that are taken, best first. Beyond `room`, the last of those that no decision brought in give way. #}
{% macro taken_places(places, room) -%}
    {%- set decided -%}
        list_filter({{ places }}, lambda one: not one.has_left and one.received_date is not null)
    {%- endset -%}
    {{ decided }} || list_filter({{ places }}, lambda one: not one.has_left and one.received_date is null)[
        :coalesce(greatest({{ room }} - len({{ decided }}), {{ room }} * 0), len({{ places }}))
    ]
{%- endmacro %}
