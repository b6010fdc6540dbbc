-- Where the actions in a series' kept shares differ from those in the inputs, and what its anchor does about it:
--   made_up     it was still pending, or is a split that was missed since the shares were last set
--   taken_back  it was applied, and is now due after the anchor or has another ratio
--   missed      the kept days went without it, and stay so
--   stays       it was applied and stays so, though it is gone from the inputs or the shares were set before it moved
with listed as (
    select
        held.series_no,
        held.anchor_date,
        actions.*,
        coalesce(coalesce(insolvent.date, actions.priced_on) <= held.anchor_date, false) as is_due,
        row_number() over (
            partition by held.series_no, actions.security_id, actions.type, actions.ex_date order by actions.action_no
        ) as occurrence
    from (
        select series_no, security_id, anchor_date from {{ ref('kept_spans') }}
        union
        select series_no, security_id, anchor_date from {{ ref('kept_members') }}
    ) as held
    inner join {{ ref('stg_actions') }} as actions on held.security_id = actions.security_id
    inner join {{ ref('stg_securities') }} as securities on actions.security_id = securities.security_id
    inner join {{ source('definition', 'series') }} as series on held.series_no = series.series_no
    left join {{ ref('insolvent_actions') }} as insolvent
        on
            series.market_id = insolvent.market_id and actions.security_id = insolvent.security_id
            and actions.action_no = insolvent.action_no
    left join {{ ref('kept_members') }} as members
        on held.series_no = members.series_no and held.security_id = members.security_id
    where actions.ex_date > least(securities.first_close_date, members.when_set.close_date)
),

applied as (
    select
        actions.*,
        types.kind,
        -- If such an action is gone, it went with the older history.
        actions.ex_date <= securities.first_close_date as is_before_inputs,
        row_number() over (
            partition by actions.series_no, actions.security_id, actions.type, actions.ex_date
            order by actions.applied_on, actions.holder_cash, actions.factor
        ) as occurrence
    from {{ ref('kept_actions') }} as actions
    inner join {{ ref('action_types') }} as types on actions.type = types.type
    inner join {{ ref('stg_securities') }} as securities on actions.security_id = securities.security_id
),

{% set same_action = 'series_no, security_id, type, ex_date, occurrence' %}
unchanged as (
    select series_no, security_id, applied, listed from applied inner join listed using ({{ same_action }})
),

-- An action was moved if it has the same action_id, or else is the nearest of its kind. A month's gap is too long for
-- that, since some dividends are monthly.
moved as (
    select
        applied.series_no,
        applied.security_id,
        applied,
        listed
    from (select * from applied anti join listed using ({{ same_action }})) as applied
    inner join (select * from listed anti join applied using ({{ same_action }})) as listed
        on applied.series_no = listed.series_no and applied.security_id = listed.security_id
    where
        applied.kind = listed.kind
        and (
            applied.action_id = listed.action_id
            or (
                abs(applied.ex_date - listed.ex_date) <= if(listed.kind = 'dividend', 21, 92)
                and (listed.is_due or not applied.is_before_inputs)
            )
        )
    {% set nearest = 'applied.action_id = listed.action_id is not true, abs(applied.ex_date - listed.ex_date)' %}
    qualify
        row_number() over (partition by applied order by {{ nearest }}, listed.action_no) = 1
        and row_number() over (partition by listed order by {{ nearest }}, applied.ex_date, applied.occurrence) = 1
),

pairs as (
    select * from unchanged
    union all
    select * from moved
),

compared as (
    select * from pairs
    union all by name
    select series_no, security_id, listed from listed
    where
        listed.is_due and (listed.series_no, listed.security_id, listed.action_no) not in (
            select (series_no, security_id, listed.action_no) from pairs
        )
    union all by name
    select series_no, security_id, applied from applied
    anti join pairs
        on
            applied.series_no = pairs.series_no and applied.security_id = pairs.security_id
            and applied.type = pairs.applied.type and applied.ex_date = pairs.applied.ex_date
            and applied.occurrence = pairs.applied.occurrence
),

placed as (
    select
        compared.*,
        members.series_no is not null as is_member,
        listed.split_ratio is not null as is_split,
        coalesce(listed.is_due and listed.ex_date > members.at_anchor.close_date, false) as was_pending,
        -- Shares that were set after a split are in its new unit already.
        coalesce(listed.is_due and listed.ex_date > members.when_set.close_date, false) as is_due_since_set,
        coalesce(applied.applied_on > members.when_set.date, false) as was_applied_since_set,
        listed.is_due and coalesce(applied.holder_shares = listed.split_ratio, true)
        and (applied.ex_date = listed.ex_date or was_applied_since_set = is_due_since_set) as is_same_split
    from compared
    left join (select * from {{ ref('kept_members') }} where frozen_price is null) as members
        on compared.series_no = members.series_no and compared.security_id = members.security_id
),

judged as (
    select
        *,
        unnest(case
            when listed is null then if(applied.is_before_inputs, [], ['stays'])
            when applied is null then if(was_pending or (is_split and is_due_since_set), ['made_up'], ['missed'])
            when not is_split then if(is_member and not listed.is_due, ['taken_back'], [])
            when is_member and not listed.is_due and not was_applied_since_set then ['stays']
            when not is_same_split
                then if(was_applied_since_set, ['taken_back'], []) || if(is_due_since_set, ['made_up'], [])
        end) as outcome
    from placed
),

outcomes as (
    select
        series_no,
        security_id,
        outcome,
        listed.type,
        listed.ex_date,
        listed.action_id,
        listed.action_no,
        listed.split_ratio as holder_shares,
        if(is_split, 0, null) as holder_cash,
        was_pending
    from judged
    where
        outcome = 'made_up' or (
            outcome = 'missed' and exists (
                select 1
                from {{ ref('kept_spans') }} as spans
                inner join {{ ref('windows') }} as windows on spans.index_id = windows.index_id
                inner join {{ ref('calendar_days') }} as days on windows.calendar_id = days.calendar_id
                where
                    judged.series_no = spans.series_no and judged.security_id = spans.security_id
                    and judged.listed.priced_on = days.date and spans.frozen_price is null
                    and days.following_date between greatest(spans.valid_from, spans.start_date + 1) and spans.valid_to
            )
        )

    union all by name
    select
        series_no,
        security_id,
        outcome,
        applied.type,
        applied.ex_date,
        applied.action_id,
        applied.applied_on,
        listed.ex_date as moved_to,
        applied.factor,
        coalesce(applied.holder_shares, listed.split_ratio) as holder_shares,
        coalesce(applied.holder_cash, if(is_split, 0, null)) as holder_cash
    from judged
    where outcome in ('taken_back', 'stays')
)

select outcomes.*, types.kind, types.is_regular
from outcomes
inner join {{ ref('action_types') }} as types on outcomes.type = types.type
anti join {{ ref('earlier_conversions') }} as earlier
    on
        outcomes.series_no = earlier.series_no and outcomes.security_id = earlier.security_id
        and outcomes.type = earlier.type and outcomes.ex_date = earlier.ex_date
        and outcomes.outcome = earlier.outcome and outcomes.outcome in ('missed', 'stays')
anti join {{ ref('settled_conversions') }} as settled
    on
        outcomes.series_no = settled.series_no and outcomes.security_id = settled.security_id
        and outcomes.type = settled.type and outcomes.ex_date = settled.ex_date
