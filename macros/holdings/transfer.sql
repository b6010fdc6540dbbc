{# The step's exits, instructions and spin-offs that concern a member or bring one in, each with the member's shares. #}
{% macro member_transfers(series, members, transfers) %}
    select
        transfers.*,
        series.value_before,
        series.steps_in_shares,
        held.shares,
        held.price,
        held.local_price,
        held.first_weight,
        held.last_weight
    from {{ series }} as series
    inner join {{ transfers }} as transfers
        on
            series.series_no = transfers.series_no and series.date = transfers.date
            and series.phase = transfers.phase
    left join {{ members }} as held on transfers.series_no = held.series_no and transfers.security_id = held.security_id
    -- A frozen member is past all corporate actions.
    where
        transfers.action in ('weight', 'add')
        or (
            held.security_id is not null
            and (held.frozen_price is null or series.kind in ('instruction', 'anchor'))
        )
{% endmacro %}


{#
    What the step's transfers take from each security and give to it. A merger has two movements: the leaver gives up
    its shares, and the acquirer receives some. Only the few securities that something happens to have a row.
#}
{% macro changes_by_security(transfers, members, fixed) %}
    with additions as (
        select
            peers.series_no,
            peers.security_id,
            -- Most members of a benchmark hold one multiple of their float shares, which the median finds.
            if(
                bool_or(peers.joins_at_median),
                median(held.shares * held.price * (peers.size / peers.peer.size)),
                {{ exact_sum('held.shares * held.price') }} / {{ total_size('peers.peer.size / peers.size') }}
            ) as value
        from (
            select series_no, security_id, size, joins_at_median, unnest(peers) as peer from {{ transfers }}
            where action = 'add'
        ) as peers
        inner join {{ members }} as held
            on peers.series_no = held.series_no and peers.peer.security_id = held.security_id
        where
            peers.peer.size > 0 and held.frozen_price is null and not held.is_insolvent and not held.is_spin_off
            and held.last_weight is distinct from 0
        group by peers.series_no, peers.security_id
    ),

    movements as (
        select
            series_no,
            security_id,
            cause,
            action != 'freeze' as gives_up,
            if(action = 'freeze', local_price, null) as frozen_price,
            shares * (terms - price) as gap,
            if(weight > 0, weight * value_before, null) as named_value,
            weight > 0 as is_given
        from {{ transfers }}
        where action not in ('spin_off', 'stock', 'add', 'succeed')

        union all by name
        select
            series_no,
            security_id,
            cause,
            -shares as received,
            additions.value as received_value,
            true as receives,
            true as becomes_member,
            true as is_added
        from {{ transfers }}
        left join additions using (series_no, security_id)
        where action = 'add'

        union all by name
        select
            senders.series_no,
            senders.receiver_id as security_id,
            senders.cause,
            senders.shares * senders.ratio as received,
            senders.shares * senders.held_premium as held_premium,
            if(senders.action in ('replace', 'succeed'), senders.shares * senders.price, null) as received_value,
            senders.action = 'succeed' as becomes_member,
            senders.action = 'spin_off' as is_spin_off,
            true as receives,
            -- In a phased rebalance, a target's successor goes the rest of its way.
            received_value > 0 and senders.last_weight > 0 as inherits_path,
            if(inherits_path, if(senders.steps_in_shares, received_value, 1), null) as path_unit,
            senders.first_weight * path_unit as first_weight,
            senders.last_weight * path_unit as last_weight
        from {{ transfers }} as senders
        left join {{ members }} as held on senders.series_no = held.series_no and senders.receiver_id = held.security_id
        -- Only a member can take a merger's stock terms.
        where
            senders.action in ('replace', 'succeed', 'spin_off')
            or (senders.action = 'stock' and held.security_id is not null)

        union all by name
        select series_no, security_id, shares as fixed, true as is_fixed, not is_merged as is_given
        from {{ fixed }}
        where is_merged is not null
    )

    select
        series_no,
        security_id,
        min(cause) as cause,
        max(gap) as gap,
        max(frozen_price) as frozen_price,
        max(named_value) as named_value,
        {% for flag in [
            'gives_up', 'receives', 'is_given', 'is_spin_off', 'becomes_member', 'is_added', 'inherits_path'
        ] %}
            bool_or({{ flag }}) as {{ flag }},
        {% endfor %}
        {% for amount in ['received', 'held_premium', 'path_unit', 'first_weight', 'last_weight'] %}
            {{ exact_sum('coalesce(' ~ amount ~ ', 0)') }} as {{ amount }},
        {% endfor %}
        -- An addition or a target that cannot be valued leaves its sum unknown.
        {{ exact_sum('if(is_added, received_value, coalesce(received_value, 0))') }} as received_value,
        {{ exact_sum('if(is_fixed, fixed, 0)') }} as fixed
    from movements
    group by series_no, security_id
{% endmacro %}
