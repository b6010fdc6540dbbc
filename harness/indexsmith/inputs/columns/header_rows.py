"""Finds a file's header among its first rows: below any titles, and perhaps two or three rows deep."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from indexsmith.inputs.columns.known_names import match, simplify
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
    above: list[Cells]  # every row above the data, titles included
    data: list[Cells]  # the first rows of data
    ignored: frozenset[int]  # the columns that settings.yml leaves out, which `rows` and `data` lack

    @property
    def cells(self) -> Cells:
        return self.rows[self.at]

    def samples(self, cells: Cells) -> dict[str, list[str]]:
        """The first values under each of these headings."""
        return {cell: [row[column] for row in self.data if column in row] for column, cell in cells.items()}


def find_header(grid: Grid, table: Table, options: Options, is_subject: IsSubject) -> Header:
    rows = [{column: cell for column, cell in enumerate(row) if cell} for row in grid.head]
    at, top, start = 0, 0, 1
    if grid.form != "parquet":
        at = (
            min(options.header_row, len(rows)) - 1
            if options.header_row
            else _likeliest(rows, table, options, is_subject)
        )
        top, start = at, at + 1
        while top > 0 and at - top < _MAX_DEPTH - 1 and rows[top - 1]:
            top -= 1
        while start < len(rows) and start - at < _MAX_DEPTH and not _is_data(rows[start], is_subject):
            start += 1
    unwanted = set(map(simplify, options.ignore))
    ignored = frozenset(column for column, cell in rows[at].items() if simplify(cell) in unwanted)
    rows = [{column: cell for column, cell in cells.items() if column not in ignored} for cells in rows]
    data = list(filter(None, rows[start if table.observation else at + 1 :]))
    return Header(at, {i: rows[i] for i in range(top, start)}, start, rows[:start], data, ignored)


def date_columns(header: Header, table: Table, options: Options) -> list[int]:
    """Several where each series brings its own dates, as Bloomberg's do."""
    first_data = header.data[0] if header.data else {}
    dated = [column for column, cell in first_data.items() if looks_like_date(cell)]
    for cells in reversed(header.rows.values()):
        if named := match(cells, table, options.columns).get("date"):
            return named
    if "date" in options.columns:
        return []
    is_serial = 0 not in header.cells and any(read_date(first_data.get(0, "")))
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
            if not found and _is_data(cells, is_subject):  # a security beside its numbers
                subjects = set()
            merit = (len(found) + len(subjects) + has_date, len(cells))
            if merit > best_merit:
                best, best_merit, is_plain = i, merit, has_date and len(cells) > 1
    return best


def _is_data(cells: Cells, is_subject: IsSubject) -> bool:
    """A row that the wrong delimiter left in one piece is data too, and must not vanish into the header."""
    return any(
        looks_like_date(cell)
        or looks_like_date(re.split(r"[\t;|,]", cell)[0])
        or (re.fullmatch(r"[-+$€£ ]*\d[\d.,' ]*(e0)?[%€ ]*", cell) and not is_subject(cell))
        for cell in cells.values()
    )
