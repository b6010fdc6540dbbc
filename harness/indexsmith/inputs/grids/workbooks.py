"""Reads the sheets of an .xlsx workbook as text."""

import zlib
from decimal import Decimal
from pathlib import Path
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile

from python_calamine import CalamineError, CalamineWorkbook

from indexsmith.errors import InputError
from indexsmith.inputs.files.discovery import DataFile
from indexsmith.inputs.grids.grid import HEAD_ROWS, TYPED_MARK, Grid, trimmed
from indexsmith.inputs.grids.workbook_scan import PERCENT, Marks, scan
from indexsmith.inputs.phrases import nearest


def read_workbook(file: DataFile, content: Path) -> list[Grid]:
    wanted = file.options.sheet
    try:
        marks = scan(content)
        with content.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as workbook:
            if wanted and wanted not in workbook.sheet_names:
                raise ValueError(f"there is no sheet '{wanted}'. {nearest(wanted, workbook.sheet_names)}")
            names = [wanted] if wanted else workbook.sheet_names
            grids = [_grid(file, workbook, name, marks.get(name, {})) for name in names]
    except (BadZipFile, ExpatError, CalamineError, IndexError, EOFError, RuntimeError, zlib.error) as error:
        raise InputError(f"{file.path}: the workbook is damaged ({error})") from None
    except ValueError as error:
        raise InputError(f"{file.path}: {error}") from None
    if not any(grid.head for grid in grids):
        raise InputError(f"{file.path}: the workbook is empty")
    return [grid for grid in grids if grid.head]


def _grid(file: DataFile, workbook: CalamineWorkbook, name: str, marks: Marks) -> Grid:
    cells = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
    rows = [[_text(cell, marks.get((i, j))) for j, cell in enumerate(row)] for i, row in enumerate(cells)]
    head = trimmed(rows[: HEAD_ROWS + (file.options.header_row or 0)])
    return Grid("workbook", head, lambda start: rows[start:], sheet=name)


def _text(cell: object, mark: str | None) -> str:
    if mark and mark != PERCENT:
        return mark
    if isinstance(cell, bool):
        return str(cell).lower()
    if not isinstance(cell, int | float):
        return str(cell)
    digits = f"{Decimal(repr(cell)).scaleb(2 if mark else 0).normalize():f}"
    return digits + (TYPED_MARK if "." in digits else "") + (mark or "")
