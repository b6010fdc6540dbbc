{# 15 digits shed the binary error, so that a figure that is exactly at a limit on paper is at it here. #}
{% macro field_number(value) -%}
    cast(printf('%.15g', cast({{ value }} as double)) as double)
{%- endmacro %}


{#
    A difference of near figures brings their binary error into its first 15 digits. So one that is within that error
    of a figure with fewer digits is that figure: 65.3 - 65.2 gives 0.1.
#}
{% macro difference(one, other) -%}
    {%- set scale = 'greatest(abs(' ~ one ~ '), abs(' ~ other ~ '), 1e-290)' -%}
    {%- set plain = '((' ~ one ~ ') - (' ~ other ~ '))' -%}
    {%- set short = 'round(' ~ plain ~ ', 12 - try_cast(floor(log10(' ~ scale ~ ')) as integer))' -%}
    if(abs({{ short }} - {{ plain }}) <= {{ scale }} * pow(2, -50), {{ short }} + 0, {{ plain }})
{%- endmacro %}


{% macro field_text(value) -%}
    if(
        {{ value }} < 1e4, printf('%.6g', cast({{ value }} as double)), format('{:,.2f}', cast({{ value }} as double))
    )
{%- endmacro %}


{% macro finite(value) -%}
    if(isfinite({{ value }}), {{ value }}, null)
{%- endmacro %}


{# The formula of each of `subjects` (field_id, date, security_id), worked out on a stack from `operands`. #}
{% macro evaluate_formulas(subjects, steps, operands) %}
    {% set operations = {
        '+': difference('stack[-2]', '-stack[-1]'),
        '-': difference('stack[-2]', 'stack[-1]'),
        '*': 'stack[-2] * stack[-1]',
        '/': 'stack[-2] / stack[-1]',
        '**': 'try(pow(stack[-2], stack[-1]))',
        'min': 'if(stack[-1] + stack[-2] is null, null, least(stack[-2], stack[-1]))',
        'max': 'if(stack[-1] + stack[-2] is null, null, greatest(stack[-2], stack[-1]))',
        'if_missing': 'coalesce(stack[-2], stack[-1])',
    } %}
    {% set result -%}
        case step.operation
            {%- for name, operation in operations.items() %} when '{{ name }}' then {{ operation }}{% endfor %}
        end
    {%- endset %}
    select
        subjects.field_id,
        subjects.date,
        subjects.security_id,
        list_reduce(
            list(
                { 'operation': steps.operation, 'number': coalesce(steps.constant, operands.number) }
                order by steps.step_no
            ),
            lambda stack, step: case step.operation
                when 'push' then list_append(stack, step.number)
                when 'negate' then list_append(stack[:-2], 0 - stack[-1])
                when 'abs' then list_append(stack[:-2], abs(stack[-1]))
                when 'log' then list_append(stack[:-2], ln(if(stack[-1] > 0, stack[-1], null)))
                else list_append(stack[:-3], {{ finite(result) }})
            end,
            cast([] as double[])
        )[1] as number
    from {{ subjects }} as subjects
    inner join {{ steps }} as steps on subjects.field_id = steps.field_id
    {{ join_reading(operands, 'operands', 'field_id', 'steps.operand_id', 'subjects.date', 'subjects.security_id') }}
    group by subjects.field_id, subjects.date, subjects.security_id
{% endmacro %}


{# How many rounds of formulas that compare candidates the definitions need. #}
{% macro stage_count() %}
    {% set query = 'select coalesce(max(stage), 0) from ' ~ source('definition', 'fields') %}
    {{ return(run_query(query)[0][0] | int if execute else 1) }}
{% endmacro %}


{#
    The fields that compare the candidates in `pools` (rulebook_id, date, security_id), a stage at a time. Ends in
    `pool_values`, which also has the plain fields of those days.
#}
{% macro compare_candidates(pools, field_values, stages) %}
    {% set fields, uses = source('definition', 'fields'), source('definition', 'rulebook_fields') %}
    {% set steps = source('definition', 'formula_steps') %}
    values_0 as materialized (
        select field_id, date, security_id, text, number from {{ field_values }} semi join {{ pools }} using (date)
    ),

    {% for stage in range(1, stages + 1) %}
        subjects_{{ stage }} as (
            select fields.field_id, pools.date, pools.security_id
            from {{ pools }} as pools
            inner join {{ uses }} as uses on pools.rulebook_id = uses.rulebook_id
            inner join {{ fields }} as fields on uses.field_id = fields.field_id and fields.stage = {{ stage }}
        ),

        figures_{{ stage }} as materialized (
            select
                figures.* replace ({{ field_number('figures.number') }} as number),
                fields.comparison,
                coalesce(grouped.text, '') as peers
            from ({{ evaluate_formulas('subjects_' ~ stage, steps, 'values_' ~ (stage - 1)) }}) as figures
            inner join {{ fields }} as fields on figures.field_id = fields.field_id
            {{ join_reading(
                'values_' ~ (stage - 1), 'grouped', 'field_id', 'fields.group_field_id', 'figures.date',
                'figures.security_id'
            ) }}
            where figures.number is not null and (fields.group_field_id is null or grouped.text is not null)
        ),

        -- Sorted, so that the order of rows cannot change a sum.
        moments_{{ stage }} as (
            select
                field_id,
                date,
                peers,
                list_aggregate(numbers, 'kahan_sum') as added,
                -- Figures that cancel on paper leave their binary error.
                if(abs(added) > 1e-14 * greatest(-numbers[1], numbers[-1]), added, 0) as total,
                total / len(numbers) as mean,
                try(list_stddev_pop(numbers)) as deviation
            from (
                select field_id, date, peers, list_sort(list(number)) as numbers from figures_{{ stage }} group by all
            )
        ),

        values_{{ stage }} as materialized (
            select * from values_{{ stage - 1 }}
            union all
            select field_id, date, security_id, {{ field_text('result') }}, {{ field_number('result') }}
            from (
                select *, case comparison
                    when 'zscore' then {{ difference('number', 'mean') }} / deviation
                    when 'rank' then rank() over (partition by field_id, date, peers order by number desc)
                    when 'share' then number / total
                    else number
                end as result
                from figures_{{ stage }}
                inner join moments_{{ stage }} using (field_id, date, peers)
            )
            where isfinite(result)
        ),
    {% endfor %}

    pool_values as (select * from values_{{ stages }})
{% endmacro %}
