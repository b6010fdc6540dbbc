"""Copies a batch of like files into the temporary table `_in_cells`: one column a field, values still as written."""

import csv
import re
from pathlib import Path

import duckdb

from indexsmith.common.counting import counted
from indexsmith.errors import InputError
from indexsmith.inputs.checks.unused_columns import SERIES
from indexsmith.inputs.columns.layout import Layout, Source
from indexsmith.inputs.columns.scales import refuse_stated_units
from indexsmith.inputs.grids.grid import TYPED_MARK, Grid, fitted
from indexsmith.inputs.grids.remarks import without_remarks
from indexsmith.inputs.phrases import shown
from indexsmith.inputs.tables import DATES, NUMBERS, SECURITIES, Field, Kind, Table
from indexsmith.inputs.workspace import Origin, Workspace

Batch = list[tuple[Origin, Grid]]

# How databases date an end that has not come.
_NO_END = r"^9999|^(\w+[-/. ]\w+[-/., ]+)?([2-9]999|[3-9]000)([-/. T]|1231$|0101$|$)"
_READ_ERRORS = (duckdb.InvalidInputException, duckdb.ConversionException, duckdb.IOException)


def read_cells(work: Workspace, table: Table, batch: Batch) -> set[str]:
    """Returns the fields that arrive typed and need no parsing."""
    (origin, grid), first_file = batch[0], len(work.origins)
    work.origins += [origin for origin, _ in batch]
    select, typed = _select(table, batch, first_file)
    create = f"create or replace temp table _in_cells as select {select} from "
    direct = [str(grid.direct) for _, grid in batch]
    if grid.form == "parquet":
        try:
            work.rows(create + "read_parquet(?, hive_partitioning = false)", direct)
        except _READ_ERRORS as error:
            raise InputError(f"{origin.path}: cannot be read as Parquet ({str(error).splitlines()[0]})") from None
    elif not (grid.direct and _read_directly(work, create, direct, origin.layout, grid)):
        tidied = [str(_tidy(work, table, origin, grid)) for origin, grid in batch]
        work.rows(create + _csv_source(origin.layout.width), tidied, ",", r"\r\n", 0)
    for file, first_place in work.rows("select file, min(rowid) from _in_cells group by file"):
        work.origins[file].first_place = first_place
    return typed


def _read_directly(work: Workspace, create: str, paths: list[str], layout: Layout, grid: Grid) -> bool:
    try:
        work.rows(create + _csv_source(layout.width), paths, grid.delimiter, grid.newline, layout.start)
    except _READ_ERRORS:
        return False  # ragged rows or stray quotes: the slower reader mends them or names the row
    return True


def _csv_source(width: int) -> str:
    columns = ", ".join(f"c{column}: 'varchar'" for column in range(width))
    return f"""read_csv(?, delim = ?, new_line = ?, skip = ?, columns = {{{columns}}},
        header = false, auto_detect = false, quote = '"', escape = '"',
        compression = 'none', hive_partitioning = false, max_line_size = 8000000)"""


def _tidy(work: Workspace, table: Table, origin: Origin, grid: Grid) -> Path:
    """Rewrites the data as regular CSV, row for row."""

    def report(remarks: list[str]) -> None:
        if origin.layout.lacks_units:
            refuse_stated_units(origin.path, remarks)
        count = counted(len(remarks), "remark")
        work.notes.append(f"{origin.path.name}: left out {count} below the data, from {shown(remarks[0])} on.")

    rows, target = grid.rows_from(origin.layout.start), work.scratch_file()
    needed = {field.name for field in table.fields if field.is_required}
    sources = [source for name, each in origin.layout.sources if name in needed for source in each]
    needs_more_cells = any(isinstance(source, int) and source > 0 for source in sources)
    if origin.layout.width > 1:
        # A security's row may be little more than its id or name, which can read like prose.
        may_be_names = table is SECURITIES or not needs_more_cells
        rows = without_remarks(rows, report, may_be_names=may_be_names, runs_on=needs_more_cells)
    with target.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, lineterminator="\r\n").writerows(
            fitted(row, origin.layout.width, grid, origin.path, number)
            for number, row in enumerate(rows, start=origin.first_row)
        )
    return target


def _select(table: Table, batch: Batch, first_file: int) -> tuple[str, set[str]]:
    origin, grid = batch[0]
    layout, fields = origin.layout, {field.name: field for field in table.fields}
    terms, typed = [f"({first_file} + file_index)::integer as file"], set()
    if layout.named_field:
        names = ", ".join(_literal(origin.layout.name) for origin, _ in batch)
        terms.append(f"[{names}][file_index::integer + 1] as {layout.named_field}")
    if table in SERIES:
        terms += [f"{_as_text(column, Kind.ID, layout, grid)} as unused_{column}" for column, _ in layout.unused]
    decimal = origin.options.decimal or ("point" if grid.expects_point else None)
    for name, sources in layout.sources:
        kind, gap = fields[name].kind, _gap_pattern(fields[name], origin.options.no_value, decimal)
        is_typed = all(_is_typed(source, kind, layout, grid) for source in sources)
        if is_typed and gap and (kind in NUMBERS or name == "end_date"):
            is_typed = False
        if is_typed:
            typed.add(name)
            each = [grid.column_sql[source][0] for source in sources if isinstance(source, int)]
        else:
            each = [_as_text(source, kind, layout, grid) for source in sources]
            if gap:
                each = [f"if(regexp_matches({sql}, {_literal(gap)}), null, {sql})" for sql in each]
        # The observation is always unnested, so that each row of the file gives one row a series.
        is_shared = len(each) == 1 or (len(set(each)) == 1 and name not in (table.observation, "value"))
        terms.append(f"{each[0] if is_shared else 'unnest([' + ', '.join(each) + '])'} as {name}")
    return ", ".join(terms), typed


def _gap_pattern(field: Field, codes: tuple[str, ...], decimal: str | None) -> str:
    """Matches the further ways in which a number, a date or an attribute says that it has no value."""
    if field.kind not in DATES | NUMBERS and field.name != "value":
        return ""
    patterns = [rf"(?i)^\s*({_spellings(code, decimal)})({TYPED_MARK})?%?\s*$" for code in codes]
    return "|".join([*patterns, _NO_END] if field.name == "end_date" else patterns)


def _spellings(code: str, decimal: str | None) -> str:
    """A code that is a number stands for that number, so -99 matches -99.00."""
    number = re.fullmatch(r"(-?\d+)(?:[.,](\d*?)0*)?", code)
    if not number or re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", code):  # which may be thousands
        return re.escape(code)
    whole, fraction = number.groups()
    mark = {"point": r"\.", "comma": ","}.get(decimal or "", "[.,]")
    if fraction:
        return rf"{whole}[.,]{fraction}0*"
    return rf"{whole}([.,](0{{0,2}}|0{{4,}})|{mark}000)?"


def _is_typed(source: Source, kind: Kind, layout: Layout, grid: Grid) -> bool:
    if not grid.column_sql or not isinstance(source, int) or source in layout.percent_columns:
        return False
    sql_type = grid.column_sql[source][1]
    if kind in DATES:
        return sql_type.startswith(("DATE", "TIMESTAMP"))
    return kind in NUMBERS - {Kind.DIGITS} and sql_type.endswith(("DOUBLE", "INT", "INTEGER"))


def _as_text(source: Source, kind: Kind, layout: Layout, grid: Grid) -> str:
    if not isinstance(source, int):
        return _literal(source)
    sql = f"c{source}"
    if grid.column_sql:
        sql, sql_type = grid.column_sql[source]
        sql = f"({sql})::varchar"
        if sql_type == "DOUBLE":
            sql = rf"regexp_replace({sql}, '\.0$', '')"
        if sql_type.startswith(("DOUBLE", "DECIMAL")):
            sql = rf"regexp_replace({sql}, '^(-?\d+\.\d+)$', '\1{TYPED_MARK}')"
    if source in layout.percent_columns and kind in (Kind.FRACTION, Kind.RATIO, Kind.TEXT):
        sql = rf"regexp_replace({sql}, '(\d)\s*$', '\1%')"
    return sql


def _literal(text: str | None) -> str:
    """As hexadecimal, which no text can break out of."""
    return "null::varchar" if text is None else f"decode(unhex('{text.encode(errors='replace').hex()}'))"
