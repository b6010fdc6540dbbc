"""Guesses, from a file's first values, the entry of settings.yml that would supply the fields it lacks."""

import re
from collections.abc import Iterable

import yaml

from indexsmith.inputs.columns.header_rows import IsSubject
from indexsmith.inputs.columns.preferences import Samples
from indexsmith.inputs.phrases import closest, setting
from indexsmith.inputs.tables import DATES, NUMBERS, Field, Kind, Table
from indexsmith.inputs.values.currencies import is_currency_or_pair
from indexsmith.inputs.values.dates import read_date


def likeliest_entry(table: Table, lacking: Iterable[Field], unused: Samples, is_subject: IsSubject) -> str:
    entry: dict[str, dict[str, str]] = {}
    free = {heading: values[0] for heading, values in unused.items() if values}
    for field in lacking:
        fitting = [heading for heading, text in free.items() if _fits(field, text, table, is_subject)]
        if field.kind in NUMBERS:  # a close follows the day's other prices, and has decimals where a volume has none
            with_decimals = [heading for heading in fitting if re.search(r"[.,](?!\d{3}$)\d+$", free[heading])]
            fitting = (with_decimals or fitting)[::-1]
        if fitting:
            heading = closest(field.name, fitting) or fitting[0]
            entry.setdefault("columns", {})[field.name] = heading
            del free[heading]
        else:
            entry.setdefault("values", {})[field.name] = "YYYY-MM-DD" if field.kind in DATES else "VALUE"
    written = yaml.safe_dump(entry, default_flow_style=True, allow_unicode=True, sort_keys=False, width=10_000)
    return setting(table.name, written.strip()[1:-1])


def _fits(field: Field, text: str, table: Table, is_subject: IsSubject) -> bool:
    is_date, is_number = any(read_date(text)), bool(re.fullmatch(r"[-+]?[\d.,' ]+(e0)?%?", text))
    if field.kind in DATES:
        return is_date and (not is_number or len(text) == len("20240131"))
    if field.kind in NUMBERS:
        return is_number and not is_subject(text)
    if field.kind is Kind.CURRENCY:
        return is_currency_or_pair(text)
    if field.name == "security_id":
        return table.name == "securities" or is_subject(text)
    return not (is_date or is_number or is_subject(text))
