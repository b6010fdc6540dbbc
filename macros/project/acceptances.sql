{# It names no index, so that one figure has one id however many indices it touches. #}
{% macro finding_id(date, message) -%}
    left(md5(concat({{ date }}, ' ', {{ message }})), 10)
{%- endmacro %}


{# An acceptance for one index also covers the warning about the data as such. #}
{% macro accepts(acceptance, finding) -%}
    {{ acceptance }}.finding_id = {{ finding }}.finding_id
    and coalesce({{ acceptance }}.index_id = {{ finding }}.index_id, true)
{%- endmacro %}


{% macro is_accepted(finding, acceptances) -%}
    exists (select 1 from {{ acceptances }} as acceptances where {{ accepts('acceptances', finding) }})
{%- endmacro %}


{# The words of the warning `late_price`, by which its acceptance is found again. #}
{% macro late_close(security_id, close_date) -%}
    {{ security_id }} || ' has no close for the day, so that of ' || {{ close_date }} || ' is carried'
{%- endmacro %}
