"""Parses `_in_cells` into typed rows of a staged table."""

import re

from duckdb import ConstantExpression

from indexsmith.inputs.faults import mark
from indexsmith.inputs.grids.grid import Grid
from indexsmith.inputs.grids.parquet_files import is_time_in_doubt
from indexsmith.inputs.phrases import shown
from indexsmith.inputs.tables import ATTRIBUTES, CORPORATE_ACTIONS, DATES, NUMBERS, Field, Kind, Table
from indexsmith.inputs.values import numerals, tidy_text
from indexsmith.inputs.values.conventions import DATE_ORDER, DECIMAL_MARK, Spelt, settle
from indexsmith.inputs.values.currencies import NUMBER_WORD, WORDED_UNITS
from indexsmith.inputs.values.date_cells import list_date_readings
from indexsmith.inputs.values.early_dates import check_typed_times, check_written_times
from indexsmith.inputs.workspace import Origin, Row, Workspace

_ISO_DATE = r"(19|20)\d\d-\d\d-\d\d"
_LONGEST_CODE = 20
# The staged column that keeps each amount's currency sign, to be checked once the security's currency is known.
_SIGNS = dict.fromkeys(("close", "amount", "value", "rate"), "sign") | dict.fromkeys(
    ("dividend", "dividend_disadvantage"), "dividend_sign"
)


def stage_cells(work: Workspace, table: Table, origin: Origin, grid: Grid, typed: set[str]) -> None:
    _Parser(work, table, origin, grid, typed).stage()


class _Parser:
    def __init__(self, work: Workspace, table: Table, origin: Origin, grid: Grid, typed: set[str]) -> None:
        self.work, self.table, self.grid, self.typed = work, table, grid, typed
        self.layout, self.options = origin.layout, origin.options
        self.sql: dict[str, str] = {}
        self.joins: list[str] = []
        self.unread: list[str] = []  # conditions for the rows with a cell that cannot be read

    def stage(self) -> None:
        given = [
            field
            for field in self.table.fields
            if self.layout.has("value" if field.kind is Kind.READING else field.name)
        ]
        written = [field for field in given if field.name not in self.typed]
        if any(field.name == "units" for field in written):
            self._drop_words_beside_units()
        for field in given:
            if field.name in self.typed:
                self.sql[field.name] = _cast(field, _column(field))
            elif field.kind is Kind.EVIDENCE:
                self.sql[field.name] = _column(field)
            elif field.kind not in DATES | NUMBERS:
                self._text(field)
        self._dates([field for field in written if field.kind in DATES])
        for field in given:
            if field.kind is Kind.DATE and (self.table.observation or self.table is CORPORATE_ACTIONS):
                self._refuse_early_dates(field)
        self._numbers([field for field in written if field.kind in NUMBERS])
        for name, sign in self.layout.currencies:
            self.sql[_SIGNS[name]] = f"coalesce({self.sql.get(_SIGNS[name], 'null')}, {ConstantExpression(sign)})"
        terms = ", ".join(f"{sql} as {name}" for name, sql in self.sql.items())
        kept = [*(f"{name} is not null" for name in self._telling()), *self.unread]
        self.work.rows(f"""
            insert into {self.table.staged} by name
            select * from (
                select cells.file, cells.rowid as place, {terms} from _in_cells as cells {" ".join(self.joins)}
            ) where {" or ".join(kept)}""")

    def _drop_words_beside_units(self) -> None:
        """Beside "100 Japanese yen", a name with no number is for one unit."""
        texts = [text for (text,) in self.work.rows("select distinct units from _in_cells where units is not null")]
        texts = [text for text in texts if not re.search(NUMBER_WORD, text)]
        numbers = {text: found["units"] for text in texts if (found := re.fullmatch(WORDED_UNITS, text.strip()))}
        if any(text.strip() != number for text, number in numbers.items()):
            for text in (text for text in texts if text in numbers or not re.search(r"\d", text)):
                self.work.rows("update _in_cells set units = ? where units = ?", numbers.get(text), text)

    def _telling(self) -> list[str]:
        """The fields of which a row needs one to be more than an empty row, or a gap in a wide file."""
        if self.layout.is_wide:
            return [name for name in (self.table.observation or "value", "dividend", "split") if name in self.sql]
        read = [name for name, sources in self.layout.sources if isinstance(sources[0], int)]
        return [name for name in read if name != "adjusted_close"] or ["file"]

    def _spellings(self, field: Field, where: str = "true") -> str:
        """A table, since DuckDB would push a filter on a subquery down to every cell."""
        self.work.rows(f"""
            create or replace temp table _in_spellings as
            select distinct {_column(field)} as spelling from _in_cells as cells
            where {_column(field)} is not null and {where}""")
        return "_in_spellings"

    def _join(self, field: Field) -> Spelt:
        group = "coalesce(cells.attribute, '')" if self.table is ATTRIBUTES and field.kind is Kind.READING else "''"
        spelt = Spelt(field.name, _column(field), group)
        self.joins.append(f"left join {spelt.readings} on {spelt.readings}.spelling = {spelt.column}")
        return spelt

    def _text(self, field: Field) -> None:
        # Tidying each spelling once is far quicker than tidying every cell.
        tidy = tidy_text.text_sql(field, "spelling", has_typed_cells=self.grid.form != "text")
        changed = self.work.value(f"""
            create or replace temp table _in_{field.name}_readings as
            select spelling, {tidy} as tidy from {self._spellings(field)} where tidy is distinct from spelling""")
        self.sql[field.name] = _column(field)
        if changed:
            readings = self._join(field).readings
            self.sql[field.name] = f"if({readings}.spelling is null, {_column(field)}, {readings}.tidy)"

    def _dates(self, fields: list[Field]) -> None:
        spelt = []
        for field in fields:
            is_iso = f"regexp_full_match(spelling, '{_ISO_DATE}') and try_cast(spelling as date) is not null"
            spellings = f"{self._spellings(field)} where not {tidy_text.is_missing('spelling')}"
            if self.options.date_format or self.work.rows(f"select 1 from {spellings} and not ({is_iso}) limit 1"):
                texts = self.work.rows(f"select spelling, {tidy_text.trimmed('spelling')} from {spellings}")
                list_date_readings(self.work, field, texts, self.options)
                spelt.append(self._join(field))
                self._mark_unread(spelt[-1], f"is not a date{self._date_advice()}", span=self.layout.series)
            else:
                self.sql[field.name] = f"try_cast({_column(field)} as {field.sql_type})"
        presumed = "false"
        if any(field.kind is Kind.MOMENT for field in fields):  # dates only put quotes in order, and one day has none
            presumed = "(select count(distinct usual::date) = 1 from _in_date_readings)"
        self.sql |= settle(self.work, spelt, DATE_ORDER, presumed=presumed)

    def _refuse_early_dates(self, field: Field) -> None:
        if field.name not in self.typed:
            check_written_times(self.work, field, self.sql[field.name], self.options.timezone)
            return
        source = dict(self.layout.sources)[field.name][0]
        if isinstance(source, int) and is_time_in_doubt(*self.grid.column_sql[source]):
            check_typed_times(self.work, field, self.options.timezone)

    def _date_advice(self) -> str:
        for key, value in (("date_format", self.options.date_format), ("date_order", self.options.date_order)):
            if value:
                return f" under the setting `{key}: {value}`"
        return '. If it is meant as one, give its form in settings.yml, such as `date_format: "%y-%m-%d"`'

    def _numbers(self, fields: list[Field]) -> None:
        expects_point, decimal = self.grid.expects_point, self.options.decimal
        if (decimal == "point" or (expects_point and not decimal)) and all(map(self._is_plain, fields)):
            self.sql |= {field.name: _cast(field, _column(field)) for field in fields}
            return
        spelt = []
        for field in fields:
            odd = self._spellings(field, f"not regexp_full_match({_column(field)}, '[0-9]+')")
            readings = numerals.readings_sql(
                f"from {odd} where not {tidy_text.is_missing('spelling')}", field.kind, decimal
            )
            self.work.rows(f"create or replace temp table _in_{field.name}_readings as {readings}")
            spelt.append(self._join(field))
            if field.kind is not Kind.READING:
                self._mark_unread(spelt[-1], "is not a number" + (f" with a decimal {decimal}" if decimal else ""))
        presumed = "not contains(spelling, ',')" if expects_point else "false"
        chosen = settle(self.work, spelt, DECIMAL_MARK, presumed=presumed)
        for field in fields:
            whole = f"case when regexp_full_match({_column(field)}, '[0-9]+') then {_column(field)} end"
            self.sql[field.name] = _cast(field, f"coalesce({chosen[field.name]}, {whole})")
        self.sql |= {_SIGNS[field.name]: f"_in_{field.name}_readings.sign" for field in fields if field.name in _SIGNS}
        if "type" in self.sql and any(field.name == "ratio" for field in fields):
            self._mark_two_way_ratios()

    def _mark_two_way_ratios(self) -> None:
        """German notices put the old shares first, and English ones the new."""
        rows = f"""
            select cells.file, cells.rowid as place, cells.ratio as text from _in_cells as cells {" ".join(self.joins)}
            where {self.sql["type"]} in ('rights', 'stock_dividend', 'capital_reduction', 'buyback', 'spin_off')
                and contains(cells.ratio, ':') and {self.sql["ratio"]} > 1"""
        advice = "can be read either way. Write the new shares for one old as a number, or as in `1 for 4`"
        mark(self.work, self.table, rows, lambda row: f"ratio {shown(row['text'])} {advice}.")

    def _is_plain(self, field: Field) -> bool:
        odd = self._spellings(field, f"not {numerals.is_plain(_column(field))}")
        return not self.work.rows(f"select 1 from {odd} where not {tidy_text.is_missing('spelling')} limit 1")

    def _mark_unread(self, spelt: Spelt, cause: str, span: int = 1) -> None:
        unread = f"select spelling from {spelt.readings} where usual is null and other is null"
        if not self.work.rows(f"{unread} limit 1"):
            return
        rows = f"select file, rowid as place, {spelt.column} as text from _in_cells as cells where text in ({unread})"

        def describe(row: Row) -> str:
            text = shown(row["text"])
            is_code = (
                not re.search(r"\d", row["text"])
                and len(row["text"]) <= _LONGEST_CODE
                and spelt.field not in self.table.key
            )
            advice = f" If it stands for no value, put `no_value: [{text}]` in settings.yml." if is_code else ""
            return f"{spelt.field} {text} {cause}.{advice}"

        if fault := mark(self.work, self.table, rows, describe):
            fault.span = span
            self.unread.append(f"place in (select place from {fault.rows})")


def _column(field: Field) -> str:
    return "cells.value" if field.kind is Kind.READING else f"cells.{field.name}"


def _cast(field: Field, sql: str) -> str:
    if field.kind is Kind.DIGITS:
        return f"case when isfinite(try_cast({sql} as double)) then trim({sql}) end"
    if field.kind in DATES:
        return f"({sql})::{field.sql_type}"
    return f"nullif(try_cast({sql} as double), 'nan'::double)"
