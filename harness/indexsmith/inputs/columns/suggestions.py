"""Guesses, from a file's first values, the entry of settings.yml that would supply the fields it lacks."""

import re
from typing import Any

import yaml

from indexsmith.inputs.columns.header_rows import IsSubject
from indexsmith.inputs.columns.known_names import best_heading
from indexsmith.inputs.columns.preferences import Samples
from indexsmith.inputs.phrases import closest, setting
from indexsmith.inputs.tables import DATES, MEMBERS, NUMBERS, Field, Kind, Table
from indexsmith.inputs.values.currencies import is_currency_or_pair
from indexsmith.inputs.values.dates import read_date


def likeliest_entry(table: Table, lacking: list[Field], unused: Samples, taken: Samples, is_subject: IsSubject) -> str:
    """`taken` has the first values of each field that was found."""
    entry: dict[str, Any] = {}
    dates = [field for field in lacking if field.kind in DATES]
    is_wide = dates and table.observation and 2 * sum(map(is_subject, unused)) >= len(unused) > 1
    free = {heading: values[0] for heading, values in unused.items() if values}
    for field in dates if is_wide else lacking:
        fitting = [heading for heading, text in free.items() if _fits(field, text, table, is_subject)]
        if field.kind in NUMBERS:  # a close follows the day's other prices, and has decimals where a volume has none
            with_decimals = [heading for heading in fitting if re.search(r"[.,](?!\d{3}$)\d+$", free[heading])]
            fitting = (with_decimals or fitting)[::-1]
        if field.name == "quote" and "units" in taken and "base" not in taken and len(fitting) == 1:
            entry.setdefault("values", {})["quote"] = "HOME_CURRENCY"  # the currency beside the units is the base
        elif fitting:
            heading = closest(field.name, fitting) or fitting[0]
            entry.setdefault("columns", {})[field.name] = heading
            del free[heading]
        else:
            entry.setdefault("values", {})[field.name] = "YYYY-MM-DD" if field.kind in DATES else "VALUE"
    if is_wide and (others := [heading for heading in free if not is_subject(heading)]):
        entry["ignore"] = others
    if table is MEMBERS and dates and (start := best_heading(unused, table, "start_date")):
        ids = taken.get("security_id", [])
        if len(set(unused[start])) > 1 and len(set(ids)) == len(ids):  # each member's own start, not a list's
            entry.setdefault("values", {})["end_date"] = "9999-12-31"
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
