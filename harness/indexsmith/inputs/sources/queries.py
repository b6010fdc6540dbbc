"""Runs an entry's query over its database, and over its files as the table `files`."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from duckdb import DuckDBPyConnection

from indexsmith.errors import InputError
from indexsmith.inputs.files.discovery import DataFile
from indexsmith.inputs.grids.formats import open_grids
from indexsmith.inputs.grids.grid import FILE_NAME, PADDING, Grid, fitted
from indexsmith.inputs.grids.parquet_files import read_parquet
from indexsmith.inputs.phrases import identifier, listing
from indexsmith.inputs.sources.sandbox import export, open_sandbox
from indexsmith.inputs.workspace import Workspace

_DOUBTFUL = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")


def export_query(work: Workspace, file: DataFile, target: Path) -> Grid:
    """In the result, text such as 1.234 can be taken to have a decimal point if it can in the files."""
    grids = {path: _only_grid(work, DataFile(path, file.options)) for path in file.members}
    is_mixed = not file.options.decimal and len({grid.expects_point for grid in grids.values()}) > 1
    if is_mixed and any(map(_has_doubtful_number, grids.values())):
        raise InputError(
            f"{file.path}: the query's files differ in form, so one would decide how the numbers of another are read. "
            "Give each form an entry of its own, or set `decimal`."
        )
    with open_sandbox(file.path, file.database, file.options.timezone) as con:
        if grids:
            _create_files(work, con, file, grids)
        export(con, str(file.options.query), file.path, target)
    return replace(
        read_parquet(work, file, target),
        expects_point=all(grid.expects_point for grid in grids.values()),
        lost=tuple(cell for grid in grids.values() for cell in _header_cells(grid, file.options.header_row)),
    )


def _header_cells(grid: Grid, header_row: int | None) -> list[tuple[str, str]]:
    rows = grid.head[: 1 if header_row is None or grid.form == "parquet" else header_row]
    return [(heading, text) for row in rows for heading, text in zip(rows[-1], row, strict=False) if text]


def _has_doubtful_number(grid: Grid) -> bool:
    cells = (cell.strip(PADDING) for row in grid.rows_from(0) for cell in row) if grid.form == "text" else ()
    return any(map(_DOUBTFUL.fullmatch, cells))


def _only_grid(work: Workspace, file: DataFile) -> Grid:
    grids = open_grids(work, file)
    if len(grids) > 1:
        raise InputError(f"{file.path}: say with `sheet` which of {listing(g.sheet for g in grids)} the query reads")
    return grids[0]


def _create_files(work: Workspace, con: DuckDBPyConnection, file: DataFile, grids: dict[Path, Grid]) -> None:
    header_row = 1 if file.options.header_row is None else file.options.header_row
    con.execute(f"create temp table files ({FILE_NAME} varchar)")
    known = {FILE_NAME}
    for path, grid in grids.items():
        names = _column_names(path, grid, 1 if grid.form == "parquet" else header_row)
        for name in (name for name in names if name.lower() not in known):
            con.execute(f"alter table files add column {identifier(name)} varchar")
            known.add(name.lower())
        insert = f"insert into files ({', '.join(map(identifier, [FILE_NAME, *names]))}) select ?,"
        if grid.form == "parquet":
            cells = ", ".join(f"({sql})::varchar" for sql, _ in grid.column_sql)
            source, content = f"{cells} from read_parquet(?, hive_partitioning = false)", grid.direct
        else:
            columns = ", ".join(f"c{column}: 'varchar'" for column in range(len(names)))
            source = f"""* from read_csv(?, columns = {{{columns}}}, header = false, auto_detect = false,
                quote = '"', escape = '"', hive_partitioning = false, max_line_size = 8000000)"""
            content = work.scratch_file()
            with content.open("w", encoding="utf-8", newline="") as stream:
                csv.writer(stream).writerows(_rows(path, grid, header_row, len(names)))
        [(count,)] = con.execute(f"{insert} {source}", [path.name, str(content)]).fetchall()
        work.queried[file, path] = count


def _column_names(path: Path, grid: Grid, header_row: int) -> list[str]:
    """A column without a heading of its own is named by its position."""
    if header_row > len(grid.head):
        raise InputError(f"{path}: there is no row {header_row}, which `header_row` names")
    headings = grid.head[header_row - 1] if header_row else []
    width = len(headings) or max(map(len, grid.head))
    uses = Counter(heading.lower() for heading in ["", FILE_NAME, *headings])
    padded = (headings + [""] * width)[:width]
    return [name if name and uses[name.lower()] == 1 else f"column{n}" for n, name in enumerate(padded, start=1)]


def _rows(path: Path, grid: Grid, start: int, width: int) -> Iterator[list[str]]:
    for number, row in enumerate(grid.rows_from(start), start=start + 1):
        cells = [cell.strip(PADDING) for cell in fitted(row, width, grid, path, number)]
        if any(cells):
            yield cells
