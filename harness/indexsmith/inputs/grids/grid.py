"""A file as rows and columns, whatever its format, before we know what they mean."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from indexsmith.errors import InputError
from indexsmith.inputs.phrases import shown

HEAD_ROWS = 50
MAX_COLUMNS = 50_000
FILE_NAME = "file_name"  # the column that a query finds beside its files' own

# Spaces of every kind, and the invisible characters that copying and fixed-width exports leave behind.
PADDING = " \t\r\n\0\x1a\u00a0\u2007\u2009\u202f\u200b\u200e\u200f\u3000\ufeff"

# Ends a fraction that came from a typed cell, so that 1.234 there is never taken for a thousand.
TYPED_MARK = "e0"


@dataclass(frozen=True)
class Grid:
    form: Literal["text", "workbook", "parquet"]
    head: list[list[str]]  # the first rows, trimmed
    rows_from: Callable[[int], Iterable[list[str]]] = lambda start: ()
    direct: Path | None = None  # the same content in a file that DuckDB can read as it is
    delimiter: str = ""
    newline: str = ""  # as DuckDB spells it
    sheet: str = ""
    column_sql: tuple[tuple[str, str], ...] = ()  # for Parquet, each column's expression and type
    expects_point: bool = False  # whether 1.234 has a decimal point unless the file shows otherwise
    lost: tuple[tuple[str, str], ...] = ()  # for a query, its files' header and title cells, each after its heading


def trimmed(rows: Iterable[list[str]]) -> list[list[str]]:
    return [[cell.strip(PADDING) for cell in row] for row in rows]


def limit_columns(path: Path, count: int) -> None:
    if count > MAX_COLUMNS:
        raise InputError(f"{path}: {count:,} columns, beyond the limit of {MAX_COLUMNS:,}. Use the long form.")


def fitted(row: list[str], width: int, grid: Grid, path: Path, number: int) -> list[str]:
    """The row with exactly the header's number of cells."""
    if len(row) == width:
        return row
    extra = next((cell for cell in row[width:] if cell.strip(PADDING)), None)
    if extra and grid.form == "text":
        raise InputError(
            f"{path}, row {number}: more values than the header's {width} columns ({shown(extra)} "
            f"is left over). A value that contains {grid.delimiter!r} needs quotation marks."
        )
    return (row + [""] * width)[:width]
