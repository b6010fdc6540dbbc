"""Puts Python rows into a DuckDB table."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from duckdb import DuckDBPyConnection


def insert_rows(con: DuckDBPyConnection, table: str, rows: Sequence[Mapping[str, Any]]) -> None:
    """Inserts by column name. All rows travel as one JSON parameter, far faster than a statement a row."""
    if rows:
        columns = {name: kind for name, kind, *_ in con.execute(f"describe {table}").fetchall()}
        con.execute(
            f"insert into {table} by name select unnest(from_json_strict(?, ?), max_depth := 2)",
            [json.dumps([dict.fromkeys(columns) | dict(row) for row in rows], default=str), json.dumps([columns])],
        )
