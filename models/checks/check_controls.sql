{{ config(materialized='work_table') }}

-- The suspect figures that an index uses, judged by its own limits. `findings` makes a control an error on a live day,
-- and a warning on any other. A notice is a warning that goes off with the controls.
{% set uses, figures = ref('securities_in_use'), ref('suspect_figures') %}
with priced_rulebooks as (
    select uses.rulebook_id
    from {{ source('definition', 'rulebook_fields') }} as uses
    inner join {{ source('definition', 'fields') }} as fields on uses.field_id = fields.field_id
    where fields.source not in ('attribute', 'listing', 'formula')
),

used as materialized (
    select uses.index_id, uses.treatment_id, uses.role, uses.from_date, uses.trade_date as traded_on, figures.*
    from {{ uses }} as uses
    inner join {{ figures }} as figures
        on
            uses.security_id = figures.security_id and uses.to_date >= figures.date
            -- A single day's close or rate may be carried from an earlier one.
            and uses.from_date <= if(uses.role in ('member', 'frozen', 'pending'), figures.date, figures.last_date)
    where
        uses.role != 'candidate' and coalesce(figures.market_id = uses.market_id, true)
        and (uses.role != 'frozen' or figures.rule like '%fx%')
        and (uses.role != 'pending' or figures.severity != 'notice')

    -- A close that went wrong since the last selection, and stayed so, can get a security chosen and set its weight.
    union all
    select uses.index_id, uses.treatment_id, uses.role, uses.from_date, uses.trade_date, figures.*
    from {{ uses }} as uses
    inner join {{ figures }} as figures on uses.security_id = figures.security_id and uses.to_date >= figures.date
    where
        uses.role = 'candidate' and figures.rule in ('max_move', 'max_fx_move')
        and coalesce(figures.market_id = uses.market_id, true)
        and uses.rulebook_id in (select rulebook_id from priced_rulebooks)
        and (
            uses.from_date <= figures.last_date
            or (uses.is_selected and figures.rule = 'max_move' and uses.last_read_on < figures.date)
        )
),

-- A member's figures are judged on their own day, and again only where they fix its new shares.
judged_before as (
    select used.index_id, used.security_id, used.from_date
    from {{ uses }} as uses
    inner join (select distinct index_id, security_id, from_date from used where role != 'member') as used
        on
            uses.index_id = used.index_id and uses.security_id = used.security_id
            and used.from_date between uses.from_date and uses.to_date
    where uses.role = 'member'
),

to_judge as (
    select * from used
    where role in ('member', 'frozen') or (role in ('fixing', 'pending') and severity != 'notice')
    union
    select * from used
    anti join judged_before using (index_id, security_id, from_date)
),

breaches as (
    select
        figures.index_id,
        greatest(figures.date, figures.from_date) as date,
        if(figures.rule like '%fx%', null, figures.security_id) as security_id,
        figures.severity,
        figures.rule,
        figures.message,
        figures.figure_date,
        coalesce(figures.traded_on, figures.trade_date) as trade_date,
        if(figures.role = 'member', figures.move, null) as member_move
    from to_judge as figures
    inner join {{ source('definition', 'indices') }} as indices on figures.index_id = indices.index_id
    inner join {{ source('definition', 'treatments') }} as treatments on figures.treatment_id = treatments.treatment_id
    {% for name, date in [('today', 'date'), ('yesterday', 'previous_date')] %}
        left join {{ ref('price_overrides') }} as {{ name }}
            on
                figures.index_id = {{ name }}.index_id and figures.security_id = {{ name }}.security_id
                and figures.{{ date }} = {{ name }}.date
    {% endfor %}
    where
        (treatments.takes_regular_dividends or figures.is_regular_dividend is not true)
        and case figures.rule
            when 'max_move'
                then
                    today.value is null and coalesce(
                        exp(abs(ln(figures.move * figures.previous_close / yesterday.value))), figures.size
                    ) > indices.max_move
            when 'max_fx_move' then figures.size > indices.max_fx_move
            when 'repeated_action' then figures.size <= indices.repeated_action_days
            else indices.has_controls
        end
)

select * from breaches
where severity != 'notice' or (index_id, date) not in (select (index_id, date) from {{ ref('excused_days') }})
