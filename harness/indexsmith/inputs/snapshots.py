"""Files that are read and not stored: quote snapshots and someone else's levels."""

from datetime import date
from decimal import Decimal
from pathlib import Path

from duckdb import DuckDBPyConnection


def read_quotes(con: DuckDBPyConnection, path: Path) -> tuple[list[tuple[str, float]], list[tuple[str, str, float]]]:
    return con.execute("select security_id::text, price::double from read_csv(?)", [str(path)]).fetchall(), []


def read_levels(con: DuckDBPyConnection, path: Path) -> list[tuple[date, Decimal, str | None, str | None, str | None]]:
    rows = con.execute("select #1, #2::text from read_csv(?)", [str(path)]).fetchall()
    return [(day, Decimal(level), None, None, None) for day, level in rows]
