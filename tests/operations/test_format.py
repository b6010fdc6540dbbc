"""A released database must open in every later version."""

from pathlib import Path

from running import rows


def test_the_stored_tables_are_those_of_the_released_format(published):
    """If this fails, the change needs a new format version, a migration, and a file here beside the old one."""
    [(version,)] = rows(published[0], "from indexsmith_format")
    tables = rows(
        published[0],
        """
        select schema_name || '.' || table_name || ': '
            || string_agg(column_name || ' ' || lower(data_type), ', ' order by column_index)
        from duckdb_columns()
        semi join duckdb_tables() using (table_oid)
        where schema_name in ('input', 'input_history', 'calendar', 'index_ledger')
        group by schema_name, table_name
        order by all
        """,
    )
    assert [line for (line,) in tables] == Path(__file__).with_name(f"format_{version}.txt").read_text().splitlines()
