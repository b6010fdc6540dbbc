{# What a weighting scheme gives a member, not yet scaled to 100%. `figure` is its value of the scheme's field. #}
{% macro scheme_size(rulebook, member, figure) -%}
    case {{ rulebook }}.scheme
        when 'equal' then 1
        when 'fixed' then {{ member }}.listed_weight
        when 'shares' then {{ member }}.listed_weight * {{ figure }}.number
        when 'by_rank' then {{ rulebook }}.rank_weights[{{ member }}.place]
        when 'inverse' then 1 / {{ figure }}.number
        else {{ figure }}.number
    end
{%- endmacro %}


{# Whether a scheme gives each security a size of its own, at which it can join between rebalances. #}
{% macro is_by_field(rulebook) -%}
    {{ rulebook }}.scheme in ('field', 'inverse')
{%- endmacro %}


{# That size, or null. #}
{% macro own_size(rulebook, figure) -%}
    case
        when {{ rulebook }}.scheme in ('equal', 'price') then 1
        when {{ figure }}.number > 0 then pow({{ figure }}.number, if({{ rulebook }}.scheme = 'inverse', -1, 1))
    end
{%- endmacro %}


{# The words for a size that cannot be used. #}
{% macro lack_of_size(field, figure) -%}
    'no ' || {{ field }}.name || ' above zero' || coalesce(' (it is ' || {{ figure }}.text || ')', {{ field }}.hint)
{%- endmacro %}
