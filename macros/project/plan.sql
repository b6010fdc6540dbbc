{# Whether the harness is building the project on no data, to keep the compiled SQL. #}
{% macro is_planning() %}
    {{ return(env_var('INDEXSMITH_PLANNING', '') != '') }}
{% endmacro %}


{# Ends such a build: stores the statements that dbt runs around the compiled models and tests. #}
{% macro store_statements(results) %}
    {% if execute and indexsmith.is_planning() %}
        create table index_work.statements (node varchar, name varchar, statement varchar);
        insert into index_work.statements
        values ('audits', 'start', {{ indexsmith.as_text('set variable audit_from = ' ~ indexsmith.first_audited_day()) }});
        {% for result in results if result.node.config.materialized == 'ledger' %}
            {% for name, sql in indexsmith.ledger_statements(result.node, result.node.compiled_code).items() %}
                insert into index_work.statements
                values ('{{ result.node.name }}', '{{ name }}', {{ indexsmith.as_text(sql) }});
            {% endfor %}
        {% endfor %}
    {% endif %}
{% endmacro %}
