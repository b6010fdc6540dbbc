"""Finds a file's header among its first rows: below any titles, and perhaps two or three rows deep."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from indexsmith.inputs.columns.known_names import match
from indexsmith.inputs.files.settings import Options
from indexsmith.inputs.grids.grid import Grid
from indexsmith.inputs.tables import DATES, Table
from indexsmith.inputs.values.dates import looks_like_date, read_date

Cells = dict[int, str]  # a row's filled cells, by column
IsSubject = Callable[[str], bool]  # whether a text names a known security, currency or the like

_MAX_DEPTH = 3


@dataclass(frozen=True)
class Header:
    at: int  # the row that is most like a header
    rows: dict[int, Cells]  # that row and those around it that may belong to it
    start: int  # the first row below them all
    first_data: Cells

    @property
    def cells(self) -> Cells:
        return self.rows[self.at]


def find_header(grid: Grid, table: Table, options: Options, is_subject: IsSubject) -> Header:
    rows = [{column: cell for column, cell in enumerate(row) if cell} for row in grid.head]
    if grid.form == "parquet":
        return Header(0, {0: rows[0]}, 1, rows[1] if len(rows) > 1 else {})
    at = min(options.header_row, len(rows)) - 1 if options.header_row else _likeliest(rows, table, options, is_subject)
    top, start = at, at + 1
    while top > 0 and at - top < _MAX_DEPTH - 1 and rows[top - 1]:
        top -= 1
    while start < len(rows) and start - at < _MAX_DEPTH and not _is_data(rows[start], is_subject):
        start += 1
    first_data = next(filter(None, rows[start:]), {})
    return Header(at, {i: rows[i] for i in range(top, start)}, start, first_data)


def date_columns(header: Header, table: Table, options: Options) -> list[int]:
    """Several where each series brings its own dates, as Bloomberg's do."""
    dated = [column for column, cell in header.first_data.items() if looks_like_date(cell)]
    for cells in reversed(header.rows.values()):
        if named := match(cells, table, options.columns).get("date"):
            return named
    if "date" in options.columns:
        return []
    is_serial = 0 not in header.cells and any(read_date(header.first_data.get(0, "")))
    return dated or ([0] if is_serial else [])


def _likeliest(rows: list[Cells], table: Table, options: Options, is_subject: IsSubject) -> int:
    best, best_merit, is_plain = 0, (-1, 0), False
    for i, cells in enumerate(rows):
        if any(map(looks_like_date, cells.values())):
            if is_plain:  # the data has begun
                break
        elif cells:
            found = match(cells, table, options.columns)
            has_date = any(field.kind in DATES and field.name in found for field in table.fields)
            subjects = {cell for cell in cells.values() if table.observation and is_subject(cell)}
            merit = (len(found) + len(subjects) + has_date, len(cells))
            if merit > best_merit:
                best, best_merit, is_plain = i, merit, has_date and len(cells) > 1
    return best


def _is_data(cells: Cells, is_subject: IsSubject) -> bool:
    return any(
        looks_like_date(cell) or (re.fullmatch(r"[-+$€£ ]*\d[\d.,' ]*(e0)?[%€ ]*", cell) and not is_subject(cell))
        for cell in cells.values()
    )
