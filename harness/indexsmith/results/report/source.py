"""The database behind a report or a factsheet."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from duckdb import DuckDBPyConnection

from indexsmith.engine.database import connect_published, has_table
from indexsmith.errors import IndexsmithError

BACKTEST = "These levels were calculated afterwards, by applying the rules to past data. They are not a live record."


@contextmanager
def connect_reporting(db: Path) -> Iterator[DuckDBPyConnection]:
    with connect_published(db) as con:
        if not has_table(con, "index_performance"):
            raise IndexsmithError(f"{db} lacks the reporting views; `indexsmith run` or `dbt build` adds them")
        yield con
