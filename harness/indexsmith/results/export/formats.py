"""Writes a table as CSV, Parquet or xlsx. Text that a spreadsheet would run as a formula stays text."""

import csv
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from io import BytesIO
from pathlib import Path
from typing import Any, TextIO
from zipfile import BadZipFile, ZipFile

from duckdb import DuckDBPyConnection

from indexsmith.engine.database import quoted
from indexsmith.errors import IndexsmithError
from indexsmith.results.wording import level_text

LevelPlaces = Mapping[str, int | None]

# Some spreadsheets trim spaces first, and some read the full-width signs as the plain ones.
_FORMULA = re.compile(r"[\t\r\n]|\s*[-=+@\uff0d\uff1d\uff0b\uff20]")
_HEADING_BYTES = 65_536


def print_csv(stream: TextIO, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(headings)
    # Before Python 3.13 a lone carriage return is left bare, where it would start a row of its own.
    quoting_writer = csv.writer(stream, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in rows:
        has_return = any(isinstance(value, str) and "\r" in value for value in row)
        (quoting_writer if has_return else writer).writerow(map(_csv_cell, row))


def as_published(level: Decimal, places: int | None) -> Decimal:
    """The same number, carrying the definition's decimal places."""
    return Decimal(level_text(level, places))


def has_headings(path: Path, headings: Iterable[str]) -> bool:
    """Whether the file names all of these where its format keeps the headings."""
    try:
        with path.open("rb") as stream:
            if path.suffix == ".xlsx":
                with ZipFile(stream) as book, book.open("xl/sharedStrings.xml") as texts:
                    text = texts.read(_HEADING_BYTES)
            elif path.suffix == ".parquet":
                stream.seek(max(path.stat().st_size - _HEADING_BYTES, 0))
                text = stream.read()
            else:
                text = stream.readline(_HEADING_BYTES)
    except (OSError, BadZipFile, KeyError):
        return False
    return all(heading.encode() in text for heading in headings)


def _csv_cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) else value
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:f}" if isinstance(value, Decimal) else value


def _rows(con: DuckDBPyConnection, table: str, level_places: LevelPlaces) -> Iterator[list[Any]]:
    headings = con.table(table).columns
    decimals = [(headings.index(name), name) for name in ("level", "divisor") if name in headings]
    con.execute(f"from {table}")
    while batch := con.fetchmany(10_000):
        for row in map(list, batch):
            for column, name in decimals:
                if isinstance(row[column], Decimal):  # an underlying's level is a float, with places of its own
                    row[column] = as_published(row[column], level_places[row[0]] if name == "level" else None)
            yield row


def _write_csv(con: DuckDBPyConnection, table: str, path: Path, level_places: LevelPlaces) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        print_csv(stream, con.table(table).columns, _rows(con, table, level_places))


def _write_parquet(con: DuckDBPyConnection, table: str, path: Path, level_places: LevelPlaces) -> None:
    con.execute(f"copy {table} to {quoted(path)} (format parquet)")


def _write_xlsx(con: DuckDBPyConnection, table: str, path: Path, level_places: LevelPlaces) -> None:
    from xlsxwriter import Workbook

    content = BytesIO()
    with Workbook(content, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        sheet, headings = book.add_worksheet(table), con.table(table).columns
        styles: dict[int | None, object] = {
            places: book.add_format({"num_format": f"{0:.{places}f}"})
            for places in set(level_places.values())
            if places is not None
        }
        sheet.write_row(0, 0, headings, book.add_format({"bold": True}))
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, len(headings) - 1, 16)
        for line, row in enumerate(_rows(con, table, level_places), start=1):
            for column, value in enumerate(row):
                style = styles.get(level_places[row[0]]) if (table, headings[column]) == ("levels", "level") else None
                if value is not None and _write_cell(sheet, line, column, value, style) != 0:
                    raise IndexsmithError(
                        f"{path.name}: row {line + 1:,} does not fit a worksheet, which holds 1,048,576 rows and "
                        "32,767 characters a cell. Use --format csv or parquet."
                    )
    path.write_bytes(content.getvalue())


def _write_cell(sheet: Any, line: int, column: int, value: object, style: object) -> object:
    """By type, because the general `write` would turn text into formulas and links."""
    if isinstance(value, str):
        if value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter would take this for its own markup
            return sheet.write_rich_string(line, column, value[:1], value[1:2], value[2:])
        return sheet.write_string(line, column, value)
    if isinstance(value, bool):
        return sheet.write_boolean(line, column, value)
    if isinstance(value, date):
        return sheet.write_datetime(line, column, value)
    return sheet.write_number(line, column, value, style)


WRITERS = {"csv": _write_csv, "parquet": _write_parquet, "xlsx": _write_xlsx}
