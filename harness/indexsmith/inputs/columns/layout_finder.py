"""Works out a file's layout from its header: long, one series a file, or wide."""

from collections import Counter
from collections.abc import Mapping, Sequence

from indexsmith.errors import InputError
from indexsmith.inputs.columns import scales
from indexsmith.inputs.columns.header_rows import Cells, IsSubject, date_columns, find_header
from indexsmith.inputs.columns.known_names import is_adjusted_close, is_known_heading, match, simplify
from indexsmith.inputs.columns.layout import Layout, Source, by_field
from indexsmith.inputs.columns.preferences import prefer
from indexsmith.inputs.columns.suggestions import likeliest_entry
from indexsmith.inputs.files.discovery import DataFile
from indexsmith.inputs.grids.grid import FILE_NAME, Grid
from indexsmith.inputs.phrases import QUERY_ADVICE, closest, listing, setting, shown
from indexsmith.inputs.tables import ATTRIBUTES, FX_RATES, LEVELS, PRICES, QUOTES, RATES, SECURITIES, Table
from indexsmith.inputs.values.currencies import heading_currency, is_currency_or_pair, split_currencies
from indexsmith.inputs.values.dates import looks_like_date

_LONGEST_RATE_ID = 40  # a longer heading is a description
_DIVIDEND_FILE = {"date", "dividends"}  # the headings of Yahoo's


class MissingColumnError(InputError):
    """The file's header does not fit the table."""


def find_layout(grid: Grid, file: DataFile, table: Table, is_subject: IsSubject) -> Layout:
    return _Finder(grid, file, table, is_subject).layout()


class _Finder:
    def __init__(self, grid: Grid, file: DataFile, table: Table, is_subject: IsSubject) -> None:
        self.file, self.table, self.is_subject = file, table, is_subject
        self.header = find_header(grid, table, file.options, is_subject)
        self.where = f"{file.path}" if grid.form == "parquet" else f"{file.path}, row {self.header.at + 1}"
        self.delimiter, self.lost = grid.delimiter, grid.lost
        self.constants = {name: text for name, text in file.options.values.items() if text}
        self.chosen = {**dict.fromkeys(self.constants), **file.options.columns}
        rows = self.header.rows.values() if table.observation else [self.header.cells]
        names = max(rows, key=lambda cells: len(match(cells, table, self.chosen)))
        preferred, self.notes = prefer(table, self.header.samples(names), file.options, is_subject)
        self.chosen |= preferred
        self.is_as_traded = "close" in preferred
        self.subject = table.subject
        given = {*self.constants, *match(names, table, self.chosen)}
        if table.name == FX_RATES.name and "quote" in self.constants and "base" not in given:
            self.subject = "base"  # each currency is priced in the home currency
        self.dates = date_columns(self.header, table, file.options) if table.observation else []

    def layout(self) -> Layout:
        cells = self.header.cells
        found = match(cells, self.table, self.chosen)
        if self.table is ATTRIBUTES:
            return self._attributes(found)
        undated = self._undated(cells)
        has_subjects = self.subject in match(undated, self.table, self.chosen)
        only_cancels = list(undated) == found.get("cancelled")
        is_series = (not has_subjects and not only_cancels) or self._are_subjects(undated)
        if self.table.observation and self.dates and is_series:
            return self._time_series()
        fields = self._single(found)
        if len(self.dates) == 1 and self.dates[0] not in fields.values():
            fields.setdefault("date", self.dates[0])
        self._refuse_misspelt(fields)
        return self._finish([fields], self.header.at + 1, cells, self.file.name)

    def _time_series(self) -> Layout:
        rows = [self._undated(cells) for cells in reversed(self.header.rows.values())]
        is_named = self.is_subject(self.file.name or "")
        for cells in rows:
            is_wide = self._are_subjects(cells) and not (is_named and len(cells) == 1)
            if not is_wide and self.table.observation in match(cells, self.table, self.chosen):
                return self._with_field_names(cells)
        self._refuse_adjusted_close()
        observation, subject = str(self.table.observation), str(self.subject)
        cells = max(rows, key=lambda cells: (sum(map(self.is_subject, cells.values())), len(cells)))
        if self.table is LEVELS and len(cells) == 1 and not self._are_subjects(cells):
            return self._finish([{"date": self.dates[0], observation: min(cells)}], self.header.start, cells, None)
        fits = self.table is RATES or any(map(self.is_subject, cells.values()))
        if not cells or not fits or observation in self.chosen:
            raise self._missing(observation)
        others = {column: cell for column, cell in cells.items() if not self.is_subject(cell)}
        shared = self._single(match(others, self.table, self.chosen))
        series: list[dict[str, Source]] = [
            shared | {"date": self._date_of(column), subject: cell, observation: column}
            for column, cell in cells.items()
            if column not in shared.values()
        ]
        if self._seeks_units() and "units" not in shared:
            bases = {column: self._base(cell) for column, cell in cells.items() if column not in shared.values()}
            around = [row for row in self.header.above if self._undated(row) != cells]
            if units := scales.read_units(self.file.path, around, bases):
                series = [one | {"units": units.get(column)} for one, column in zip(series, bases, strict=True)]
        if self.table is RATES and len(series) == 1 and subject not in self.constants:
            series[0][subject] = self._rate_id(str(series[0][subject]))
        return self._finish(series, self.header.start, cells, None, is_wide=True)

    def _seeks_units(self) -> bool:
        return self.table.name == FX_RATES.name and "units" not in {*self.constants, *self.file.options.columns}

    def _base(self, heading: str) -> str:
        currencies = split_currencies(heading)[0]
        is_own = len(currencies) == 2 or self.subject == "base"
        return (currencies[0] if is_own else self.constants.get("base", "")).upper()

    def _lacks_units(self, series: Sequence[Mapping[str, Source]], name: str | None) -> bool:
        if not self._seeks_units() or any("units" in one for one in series):
            return False
        texts = [name or ""]
        for source in (one.get(field) for one in series for field in ("base", "quote")):
            texts += [row.get(source, "") for row in self.header.data] if isinstance(source, int) else [source or ""]
        return not any(is_currency_or_pair(text) and split_currencies(text)[1] for text in texts)

    def _statements(self, series: Sequence[Mapping[str, Source]]) -> list[str]:
        """The titles, and what stands above the rates that are read."""
        columns = {one.get("rate") for one in series}
        titles = [
            row for at, row in enumerate(self.header.above) if at < self.header.at and len(row) < len(self.header.cells)
        ]
        headings = [text for row in self.header.above for column, text in row.items() if column in columns]
        return [*headings, *(text for row in titles for text in row.values())]

    def _rate_id(self, heading: str) -> str:
        """Of a file with one rate, which its heading and its name could both give."""
        if self.file.name in (None, heading):
            return heading
        taken = str(self.file.name) if len(heading) > _LONGEST_RATE_ID else heading
        self.notes.append(
            f"the rate_id is {shown(taken)}. For another, put {setting('rates', 'values: {rate_id: ID}')}."
        )
        return taken

    def _with_field_names(self, names: Cells) -> Layout:
        """One row names the fields. Another, or else the file's name, says whose they are."""
        observation, subject = str(self.table.observation), str(self.subject)
        others = [
            cells
            for cells in self.header.rows.values()
            if self._undated(cells) != names and (self._undated(cells) or self._are_subjects(cells))
        ]
        columns = sorted({column for cells in (names, *others) for column in self._undated(cells)})
        # A merged cell holds its text in its first column only.
        labels = max(
            (_filled_right(cells, columns) for cells in others),
            key=lambda cells: (len(set(filter(self.is_subject, cells.values()))), len(set(cells.values()))),
            default={},
        )
        found = match(names, self.table, self.chosen)
        if len(found[observation]) == 1 and len(set(filter(self.is_subject, labels.values()))) < 2:
            label, name = labels.get(found[observation][0]), self.file.name
            known = [text for text in (label, name) if text and self.is_subject(text)]
            fields = self._single(found) | {"date": self._date_of(found[observation][0])}
            return self._finish([fields], self.header.start, names, known[0] if known else name or label)
        if len(set(labels.values())) < 2 and not any(map(self.is_subject, labels.values())):
            self._single(found)
        groups: dict[tuple[str, int], Cells] = {}
        seen: Counter[tuple[str, str]] = Counter()
        for column, name in _filled_right(names, columns).items():
            label = labels.get(column, "")
            groups.setdefault((label, seen[label, name]), {})[column] = name
            seen[label, name] += 1
        series = []
        for (label, _), cells in groups.items():
            fields = self._single(match(cells, self.table, self.chosen))
            if observation not in fields:
                raise self._missing(observation, f" for {shown(label)}")
            series.append(fields | {"date": self._date_of(min(cells)), subject: label})
        return self._finish(series, self.header.start, names, None, is_wide=True)

    def _attributes(self, found: dict[str, list[int]]) -> Layout:
        cells, start = self.header.cells, self.header.at + 1
        fields = self._single(found)
        rest = {column: cell for column, cell in cells.items() if column not in fields.values()}
        has = {*fields, *self.constants}
        if "value" in has or ({"attribute", "cancelled"} <= has and not rest):
            if "attribute" not in has and "security_id" in has and self.file.name:
                fields["attribute"] = self.file.name
            return self._finish([fields], start, cells, self.file.name)
        if "security_id" not in has and self._are_subjects(rest):
            if "attribute" not in has and self.file.name:
                fields["attribute"] = self.file.name
            series = [fields | {"security_id": cell, "value": column} for column, cell in rest.items()]
        elif (rest or "cancelled" in fields) and "attribute" not in has:
            if isinstance(flag := fields.pop("cancelled", None), int):  # here every column is an attribute
                rest[flag] = cells[flag]
            series = [fields | {"attribute": cell, "value": column} for column, cell in rest.items()]
        else:
            raise self._missing("value")
        return self._finish(series, start, cells, self.file.name, is_wide=True)

    def _finish(
        self, series: Sequence[Mapping[str, Source]], start: int, names: Cells, name: str | None, is_wide: bool = False
    ) -> Layout:
        series = [{**one, **self.constants} for one in series]
        given = {field for one in series for field in one}
        subject = self.subject
        named_field = subject if name and subject not in given and self.table is not LEVELS else None
        needed = [field.name for field in self.table.fields if field.is_required]
        if "action_id" in given and given & {"cancelled", "status"}:
            needed = []
        elif "cancelled" in given:  # the rows that are not cancelled are checked later
            needed = [name for name in needed if name in self.table.key]
        needed += ["security_id", "price"] if self.table is QUOTES else []
        if subject == "base" and len(split_currencies(self.constants["quote"])[0]) == 1:
            needed.append("base")
        for field in (*needed, *(field for field, heading in self.file.options.columns.items() if heading)):
            if field not in given and field != named_field:
                raise self._missing(field)
        if lacks_units := self._lacks_units(series, name):
            scales.refuse_stated_units(self.file.path, self._statements(series))
            scales.refuse_units_lost_by_query(self.file.path, self.file.options.query or "", names.values(), self.lost)
        if self.table is RATES:
            scales.refuse_basis_points(self.file.path, self._statements(series))
        rows = [cells for at, cells in self.header.rows.items() if at < start]
        headings = {simplify(cell) for cells in rows for cell in cells.values()}
        corner = {cells.get(0) for cells in rows}
        used = [source for one in series for source in one.values() if isinstance(source, int)]
        unused = {} if is_wide else {column: cell for column, cell in names.items() if column not in used}
        if self.table is PRICES and "volume" not in {*given, *self.file.options.columns}:
            self._note_no_volume([cell for cell in unused.values() if not is_known_heading(cell)])
        is_from_yahoo = bool(headings & {"adjclose", "stocksplits"}) or {"Price", "Ticker"} <= corner
        if self.table is not PRICES:
            is_from_yahoo = set(map(simplify, names.values())) == _DIVIDEND_FILE
        return Layout(
            start,
            width=1 + max([*used, *names, *self.header.cells, *self.header.ignored]),
            sources=by_field(series),
            is_wide=is_wide,
            percent_columns=frozenset(column for column, cell in names.items() if "%" in cell),
            currencies=() if is_wide else _currencies(series[0], names),
            named_field=named_field,
            name=name,
            is_from_yahoo=is_from_yahoo and not self.is_as_traded,
            has_adjusted_close="adjclose" in headings,
            lacks_units=lacks_units,
            unused=tuple(unused.items()),
            notes=tuple(self.notes),
        )

    def _note_no_volume(self, unknown: list[str]) -> None:
        if unknown:
            self.notes.append(
                f"no volume was read, and these columns were not used: {listing(unknown, most=12)}. "
                f"If one is the number of shares traded, put {setting('prices', 'columns: {volume: NAME}')}."
            )

    def _single(self, found: dict[str, list[int]]) -> dict[str, Source]:
        for field, columns in found.items():
            is_own_date = field == "date" and self.table.observation and self.subject not in found
            if len(columns) > 1 and not is_own_date and field != "adjusted_close":
                places = " and ".join(str(column + 1) for column in columns[:2])
                raise InputError(f"{self.where}: columns {places} both stand for '{field}'. Rename or remove one.")
        return {field: columns[0] for field, columns in found.items()}

    def _undated(self, cells: Cells) -> Cells:
        added = FILE_NAME if self.file.options.query and FILE_NAME not in self.chosen.values() else None
        return {column: cell for column, cell in cells.items() if column not in self.dates and cell != added}

    def _date_of(self, column: int) -> int:
        return max((date for date in self.dates if date < column), default=self.dates[0])

    def _are_subjects(self, cells: Cells) -> bool:
        """Tickers such as NAV or LAST must not be taken for headings."""
        return 2 * sum(map(self.is_subject, cells.values())) > len(cells)

    def _refuse_misspelt(self, fields: Mapping[str, Source]) -> None:
        """Passing over a misspelt optional column would change what the rows mean."""
        if self.table in (SECURITIES, PRICES, QUOTES, LEVELS):
            return
        # Vendors have many columns with names like "action" or "status_1". They are only noted as not used.
        settled = {*fields, *self.chosen, "action_id"}
        absent = [field.name for field in self.table.headed_fields if field.is_stored and field.name not in settled]
        for column, cell in self.header.cells.items():
            if column not in fields.values() and (meant := closest(cell, absent, cutoff=0.8)):
                raise InputError(
                    f"{self.where}: unknown column {shown(cell)}. Did you mean '{meant}'? "
                    f"If not, put {setting(self.table.name, f'columns: {{{meant}: null}}')}."
                )

    def _refuse_adjusted_close(self) -> None:
        for cell in (cell for cells in self.header.rows.values() for cell in cells.values()):
            if self.table is PRICES and is_adjusted_close(cell) and "close" not in self.chosen:
                raise MissingColumnError(
                    f"{self.where}: there is no column 'close', only {shown(cell)}. An index needs closes as traded: "
                    "adjusted ones count dividends and splits twice. To use them all the same, "
                    f"put {setting('prices', f'columns: {{close: {cell}}}')}."
                )

    def _missing(self, field: str, whose: str = "") -> MissingColumnError:
        if field == "close":
            self._refuse_adjusted_close()
        present = listing(self.header.cells.values(), most=12) or "none"
        if self.delimiter:
            present += f", with {self.delimiter!r} as the `delimiter`"
        if heading := self.file.options.columns.get(field):
            if heading in self.header.cells.values() and self.is_subject(heading):
                return MissingColumnError(
                    f"{self.where}: this is a wide file, and {shown(heading)} is one of its series. "
                    f"Remove `{field}` from `columns` in settings.yml."
                )
            return MissingColumnError(
                f"{self.where}: no column {shown(heading)}, which settings.yml names, in {present}"
            )
        advice = f"The likeliest remedy, to be checked against the file, is {self._remedy(field)}."
        if self.file.frame is not None:
            advice = "If it has another name, rename it."
        elif any(map(looks_like_date, self.header.cells.values())):
            advice = "That row looks like data: a file with no header needs `header_row: none` and a query."
        if field == "close":
            advice += " In wide form, each heading must be a security_id of `securities`."
        return MissingColumnError(
            f"{self.where}: missing column '{field}'{whose}. The columns are {present}. {advice} {QUERY_ADVICE}"
        )

    def _remedy(self, missing: str) -> str:
        found = match(self.header.cells, self.table, self.chosen) | ({"date": self.dates} if self.dates else {})
        given = {*found, *self.constants, self.subject if self.file.name else None} - {missing}
        lacking = [f for f in self.table.fields if f.name == missing or (f.is_required and f.name not in given)]
        used = {column for columns in found.values() for column in columns}
        unused = {column: cell for column, cell in self.header.cells.items() if column not in used}
        taken = self.header.samples({columns[0]: field for field, columns in found.items()})
        return likeliest_entry(self.table, lacking, self.header.samples(unused), taken, self.is_subject)


def _currencies(sources: Mapping[str, Source], names: Cells) -> tuple[tuple[str, str], ...]:
    columns = {field: sources.get(field) for field in ("close", "dividend", "amount")}
    signs = {field: heading_currency(names.get(at, "")) for field, at in columns.items() if isinstance(at, int)}
    return tuple((field, sign) for field, sign in signs.items() if sign)


def _filled_right(cells: Cells, columns: list[int]) -> Cells:
    filled, last = {}, None
    for column in sorted({*cells, *columns}):
        last = cells.get(column, last)
        if last and column in columns:
            filled[column] = last
    return filled
