"""The database behind a report or a factsheet."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
from duckdb import DuckDBPyConnection

from indexsmith.common.progress import silent
from indexsmith.engine.database import connect_published, has_table, quoted
from indexsmith.errors import IndexsmithError

BACKTEST = "These levels were calculated afterwards, by applying the rules to past data. They are not a live record."
_SHARED_TABLES = """
    select schema_name, table_name from duckdb_tables()
    where schema_name in ('input', 'index_ledger')
    group by all
    having count(*) = 2
"""


@contextmanager
def connect_reporting(db: Path) -> Iterator[DuckDBPyConnection]:
    with connect_published(db) as con:
        if not has_table(con, "index_performance"):
            raise IndexsmithError(f"{db} lacks the reporting views; `indexsmith run` or `dbt build` adds them")
        yield con


@contextmanager
def offering(con: DuckDBPyConnection, model: str) -> Iterator[DuckDBPyConnection]:
    """A connection that has the view or function. For an older file, today's empty database reads its tables."""
    if has_table(con, model) or con.execute("from duckdb_functions() where function_name = ?", [model]).fetchall():
        yield con
        return
    from indexsmith.engine.plan import Plan
    from indexsmith.inputs.store.merge import create_tables

    [(older,)] = con.execute("select path from duckdb_databases() where database_name = current_database()").fetchall()
    with TemporaryDirectory() as folder:
        Plan(silent).write_template(template := Path(folder) / "indexsmith.duckdb")
        with duckdb.connect(template) as current:
            create_tables(current)
            current.execute(f"attach {quoted(older)} as older (type duckdb, read_only)")
            for schema, table in current.execute(_SHARED_TABLES).fetchall():
                current.execute(f"""
                    alter table {schema}.{table} rename to empty_{table};
                    create view {schema}.{table} as
                    from {schema}.empty_{table} union all by name from older.{schema}.{table}
                """)
            yield current
