"""What a file says about its rates' scale, in a title, a heading or a row of units. It is read or refused."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from indexsmith.errors import InputError
from indexsmith.inputs.columns.header_rows import Cells
from indexsmith.inputs.columns.known_names import best_heading
from indexsmith.inputs.phrases import setting, shown
from indexsmith.inputs.tables import FX_RATES
from indexsmith.inputs.values.currencies import NUMBER_WORD, SPELT_UNITS, WORDED_UNITS, all_codes

_MANY = r"(?<![\d.,])(1(?:0{1,6}|0{0,2}\W000))(?:[.,]0+)?(?![.,]?\d)"
_PER_MANY = re.compile(
    rf"(?:\b(?:per|pro|je|pour|por|za)|\bx|×)[ _]*{_MANY}|{_MANY}[ _]*(?:units?|einheiten|unités)", re.I
)
_BASIS_POINTS = re.compile(r"(?<!\d)(?<!\d )(?<![a-z])(bps?|basis[ _]?(points?|punkten?))(?![a-z])", re.I)
_IF_FOR_ONE = f"If each rate is for one unit, put {setting('fx_rates', 'columns: {units: null}')}."


def read_units(path: Path, rows: Iterable[Cells], bases: Mapping[int, str]) -> Cells:
    """The units that the rows around a wide file's currencies give each column. `bases` has each column's base."""
    units: Cells = {}
    for row in rows:
        cells = {column: row[column] for column in bases if column in row}
        found = {column: each for column, text in cells.items() if (each := re.fullmatch(WORDED_UNITS, text))}
        if not any(re.match(_MANY, each["units"]) for each in found.values()):
            continue
        labels = [text for column, text in row.items() if column not in bases]
        is_labelled = bool(best_heading(labels, FX_RATES, "units"))
        # One cell at the left may be merged over all the currencies, and a title's commas may have split it.
        is_lone = list(cells) == [min(bases)] and len(bases) > 1
        is_ragged = bool(labels) and not is_labelled and len(found) < len(bases)
        for column, text in cells.items():
            number = found[column]["units"] if column in found else None
            counted = _currency_counted(text)
            may_be_title = number and not counted and (is_ragged or (is_lone and not (is_labelled and text == number)))
            is_unread = re.search(NUMBER_WORD, text) or (not number and re.search(r"\d", text))
            is_other = counted not in (None, bases[column]) or (number and units.get(column, number) != number)
            if may_be_title or is_unread or is_other:
                raise InputError(
                    f"{path}: a row above the data seems to give units, but {shown(text)} does not show how many of "
                    "the base each rate is for. Write 1, 100 or the like above each currency, or put "
                    f"{setting('fx_rates', 'values: {units: 100}')} if all are for 100. {_IF_FOR_ONE}"
                )
            if number:
                units[column] = number
    return units


def refuse_stated_units(path: Path, texts: Iterable[str]) -> None:
    """For a file in which no units were read."""
    for text in texts:
        found = re.search(_MANY, text)
        if found and (_PER_MANY.search(text) or _currency_counted(text)):
            number = re.sub(r"\D", "", found[1])
            raise InputError(
                f"{path}: {shown(text)} says that rates are for {number} units, but no units were read. If all are, "
                f"put {setting('fx_rates', f'values: {{units: {number}}}')}. If only some are, use a `query` that "
                f'gives a column `units`, or headings such as "100 JPY". {_IF_FOR_ONE}'
            )


def refuse_units_lost_by_query(path: Path, query: str, result: Iterable[str], lost: Iterable[tuple[str, str]]) -> None:
    """`lost` holds the cells of the files' headers and titles, each after its column's heading."""
    if re.search(r"/|\*\s*(0?\.0|1e-)|\bunits\b", query, re.I):  # it may do the sum itself
        return
    for heading, text in lost:
        is_read = heading in result or (heading and heading.casefold() in query.casefold())
        if is_read and re.fullmatch(SPELT_UNITS, text) and re.match(_MANY, text):
            raise InputError(
                f"{path}: {shown(text)} above {shown(heading)} seems to give its units, but the query does not see "
                "the rows above `header_row`. Divide the rate in the query, or read the file without a query. "
                f"{_IF_FOR_ONE}"
            )
        if is_read:
            refuse_stated_units(path, [text])


def refuse_basis_points(path: Path, texts: list[str]) -> None:
    if any(re.search(r"%|per ?cent|prozent", text, re.I) for text in texts):
        texts = [text for text in texts if re.search(r"[(\[](in )?(bp|basis)", text, re.I)]
    if text := next(filter(_BASIS_POINTS.search, texts), None):
        raise InputError(
            f"{path}: {shown(text)} says that rates are in basis points, but they must be in percent. Use a `query` "
            "in settings.yml that divides them by 100 and gives the columns `date`, `rate_id` and `rate`."
        )


def _currency_counted(text: str) -> str | None:
    """The JPY of 'CHF per 100 JPY'."""
    found = re.search(rf"{_MANY} ?([A-Z]{{3}})\b", text)
    return found[2] if found and found[2] in all_codes() else None
