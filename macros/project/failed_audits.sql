{#
    Ends every dbt command: says for which indices and days each audit failed, since dbt itself gives only a count.
    An audit is a test of this project with the columns index_id, date and message.
#}
{% macro report_failed_audits(results) %}
    {% set failures = [] %}
    {% for result in results if result.status == 'fail' and result.node.resource_type == 'test'
        and result.node.package_name == 'indexsmith' %}
        {% set rows = '(' ~ result.node.compiled_code ~ '\n)' %}
        {% if run_query('describe ' ~ rows).columns[0].values() | list == ['index_id', 'date', 'message'] %}
            {% do failures.append('select ' ~ indexsmith.as_text(result.node.name) ~ ' as test, * from ' ~ rows) %}
        {% endif %}
    {% endfor %}
    {% if failures %}
        {% do run_query('create or replace table index_work.failed_audits as ' ~ failures | join(' union all ')) %}
        {% for (line,) in run_query("
            select
                concat(test, ' failed for ', index_id, ' on ' || min(date), ': ', first(message order by date, message))
            from index_work.failed_audits group by test, index_id order by test, index_id limit 50
        ") %}
            {% do log(line, info=true) %}
        {% endfor %}
    {% endif %}
{% endmacro %}
