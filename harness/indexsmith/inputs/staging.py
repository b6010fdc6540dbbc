"""The one reading path: takes a table's files, in whatever form, to typed rows in a temporary table."""

from collections.abc import Hashable

from indexsmith.common.counting import counted
from indexsmith.common.progress import Progress, silent
from indexsmith.errors import InputError
from indexsmith.inputs.checks.spells import refuse_starts_as_lists
from indexsmith.inputs.checks.unused_columns import refuse_telling_columns
from indexsmith.inputs.columns.copy_fields import Batch, read_cells
from indexsmith.inputs.columns.header_rows import IsSubject
from indexsmith.inputs.columns.known_names import simplify
from indexsmith.inputs.columns.layout import Layout
from indexsmith.inputs.columns.layout_finder import MissingColumnError, find_layout
from indexsmith.inputs.faults import mark
from indexsmith.inputs.files.discovery import DataFile
from indexsmith.inputs.grids.grid import Grid
from indexsmith.inputs.phrases import listing, setting, shown
from indexsmith.inputs.sources.opening import open_source
from indexsmith.inputs.tables import FX_RATES, MEMBERS, PRICES, Kind, Table
from indexsmith.inputs.values.currencies import currency_code, split_currencies
from indexsmith.inputs.values.typed_rows import stage_cells
from indexsmith.inputs.workspace import Origin, Row, Workspace

# The formats on which a setting can act.
_ACTS_ON = {"sheet": {"workbook"}, "header_row": {"text", "workbook"}, "delimiter": {"text"}, "encoding": {"text"}}


def stage(
    work: Workspace,
    table: Table,
    files: list[DataFile],
    is_subject: IsSubject,
    progress: Progress = silent,
) -> None:
    """Fills `table.staged` with the table's fields, each row's `file` and `place`, and its currency signs."""
    columns = ", ".join(f"{field.name} {field.sql_type}" for field in table.fields)
    columns = f"file integer, place bigint, {columns}, sign varchar, dividend_sign varchar"
    work.rows(f"create or replace temp table {table.staged} ({columns})")
    work.rows(f"create or replace temp table {table.rejected} as select *, 0 as fault from {table.staged}")
    if not files:
        return
    progress(f"Reading {table.name} ({counted(len(files), 'file')})")
    batches: dict[Hashable, Batch] = {}
    for file in files:
        grid, layout = _choose_grid(work, table, file, is_subject)
        content = file.path if file.is_plain or not grid.direct else grid.direct
        origin = Origin(table.name, file.path, file.options, layout, layout.start + (grid.form != "parquet"), content)
        names = tuple(grid.head[0]) if grid.form == "parquet" else ()
        dialect = (grid.form, grid.delimiter, grid.newline, grid.direct is None, grid.column_sql, names)
        batches.setdefault((layout, file.options, dialect), []).append((origin, grid))
    _note_idle_settings(work, table, files)
    for batch in batches.values():
        origin, grid = batch[0]
        stage_cells(work, table, origin, grid, read_cells(work, table, batch))
        if table is MEMBERS:
            refuse_starts_as_lists(work, origin)
        if table.name == FX_RATES.name:
            _refuse_units_of_quotes(work, table, origin)
        others = f" and {counted(len(batch) - 1, 'more file')}" if len(batch) > 1 else ""
        work.notes += [f"{origin.path.name}{others}: {note}" for note in origin.layout.notes]
        if origin.layout.unused and table is not PRICES:
            refuse_telling_columns(work, table, origin)
            work.notes.append(f"{origin.path.name}: columns not used: {listing(dict(origin.layout.unused).values())}.")
    work.rows("drop table _in_cells")
    for number, rows in work.rows(f"select file, count(*) from {table.staged} group by file"):
        work.origins[number].rows = rows
    _read_currencies(work, table)


def _refuse_units_of_quotes(work: Workspace, table: Table, origin: Origin) -> None:
    """Units that change with the currency beside them count that currency, and not one base for the whole file."""
    base = origin.options.values.get("base")
    if not base or "units" in origin.options.columns:
        return
    if work.rows(f"""
        select 1 from {table.staged} where file in (select file from _in_cells) and rate is not null
        group by file having count(distinct coalesce(units, 1)) > 1 and count(distinct quote) > 1"""):
        raise InputError(
            f"{origin.path}: the units differ from one currency to the next, so those currencies seem to be the bases, "
            f"and not {shown(base)}. Name the home currency instead, with "
            f"{setting('fx_rates', 'values: {quote: CODE}')}. If the units do count {shown(base)}, "
            "name their column as `units` under `columns`."
        )


def _note_idle_settings(work: Workspace, table: Table, files: list[DataFile]) -> None:
    for options in dict.fromkeys(file.options for file in files):
        for key in sorted(options.own_keys & _ACTS_ON.keys()):
            if not _ACTS_ON[key] & work.forms.get(options, set()):
                forms = " or ".join(sorted(_ACTS_ON[key]))
                work.notes.append(f"The setting {table.name}.{key} has no effect: its entry has no {forms} file.")


def _choose_grid(work: Workspace, table: Table, file: DataFile, is_subject: IsSubject) -> tuple[Grid, Layout]:
    grids = open_source(work, file)
    named = [grid for grid in grids if simplify(grid.sheet) == simplify(table.name)]
    fitting, misfits = [], []
    for grid in named or grids:
        try:
            fitting.append((grid, find_layout(grid, file, table, is_subject)))
        except MissingColumnError as error:
            misfits.append(error)
    if not fitting:
        raise misfits[0]
    sheets = [grid.sheet for grid, _ in fitting]
    if len(fitting) > 1:
        raise InputError(
            f"{file.path}: the sheets {listing(sheets)} could each be the table. "
            f"Choose one with {setting(table.name, f'sheet: {sheets[0]}')}."
        )
    if len(grids) > 1:
        work.notes.append(f"{file.path.name}: only the sheet {shown(sheets[0])} was read.")
    return fitting[0]


def _read_currencies(work: Workspace, table: Table) -> None:
    names = [field.name for field in table.fields if field.kind is Kind.CURRENCY]
    if "quote" in names:
        _read_pairs(work, table)
    for name in names:
        spellings = work.rows(f"select distinct {name} from {table.staged} where {name} is not null")
        codes = {text: currency_code(text) for (text,) in spellings}
        if unknown := [text for text, code in codes.items() if code is None]:
            rows = f"select file, place, {name} as text from {table.staged} where {name} in (select unnest(?))"
            mark(work, table, rows, _unknown_currency, unknown)
        for text, code in codes.items():
            if code not in (None, text):
                work.rows(f"update {table.staged} set {name} = ? where {name} = ?", code, text)


def _read_pairs(work: Workspace, table: Table) -> None:
    """Leaves one currency in `base` and one in `quote`, and the rate for one unit of the base."""
    has_units = any(field.name == "units" for field in table.fields)
    for base, quote in work.rows(f"select distinct base, quote from {table.staged} where quote is not null"):
        bases, base_units = split_currencies(base or "")
        pair, units = split_currencies(quote)
        if len(pair) != 2 or bases[0].upper() not in ("", pair[0].upper()):
            pair, units = (bases[0] if len(bases) == 1 and base else base, quote), base_units
        if pair != (base, quote) and (has_units or not units):
            work.rows(
                f"""update {table.staged} set base = $3, quote = $4
                {f", units = greatest(units, {units})" if units else ""}
                where base is not distinct from $1 and quote = $2""",
                *(base, quote, *pair),
            )
    # Through 15 digits, so that 14.857 for 100 is exactly the 0.14857 that another file would give.
    scale = f"update {table.staged} set rate = printf('%.15g', rate / units)::double where units > 1 and rate > 0"
    if has_units and (count := work.value(scale)):
        work.notes.append(f"fx_rates: divided {counted(count, 'rate')} by the number of units, such as 100 yen.")


def _unknown_currency(row: Row) -> str:
    if split_currencies(row["text"])[1]:
        advice = setting("fx_rates", "values: {quote: CODE}")
        return f"{shown(row['text'])} has units, which only a base can have. Name the home currency with {advice}."
    return f"unknown currency {shown(row['text'])}. Use an ISO code such as EUR, or GBp for pence."
