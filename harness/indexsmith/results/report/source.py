"""The database behind a report or a factsheet."""

from pathlib import Path

from duckdb import DuckDBPyConnection

from indexsmith.engine.database import connect_published, has_table
from indexsmith.errors import IndexsmithError

BACKTEST = "These levels were calculated afterwards, by applying the rules to past data. They are not a live record."


def connect_reporting(db: Path) -> DuckDBPyConnection:
    con = connect_published(db)
    if not has_table(con, "index_performance"):
        con.close()
        raise IndexsmithError(f"{db} lacks the reporting views; `indexsmith run` or `dbt build` adds them")
    return con
