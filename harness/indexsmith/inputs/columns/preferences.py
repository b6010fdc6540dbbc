"""Chooses columns where a heading alone does not tell, by its rivals and its first values."""

import re
from collections.abc import Collection
from typing import NamedTuple

from indexsmith.inputs.columns.header_rows import IsSubject
from indexsmith.inputs.columns.known_names import best_heading, simplify
from indexsmith.inputs.files.settings import Options
from indexsmith.inputs.phrases import setting, shown
from indexsmith.inputs.tables import FX_RATES, MEMBERS, PRICES, SECURITIES, Table
from indexsmith.inputs.values.currencies import SPELT_UNITS, heading_currency

Samples = dict[str, list[str]]  # the first values under each heading
Choices = dict[str, str | None]  # as the setting `columns` would give them

_UNADJUSTED = "(unadj(usted)?|raw|unbereinigt(er|es)?)"
_CLOSE = re.compile(f"{_UNADJUSTED}(close|closeprice|price|schlusskurs)|(close|price|schlusskurs){_UNADJUSTED}")
_VOLUME = re.compile(f"{_UNADJUSTED}volume|volume{_UNADJUSTED}")
_SHARES = re.compile("sharestraded|stueck|stuecke|stueckzahl")
_SHARES_OR_MONEY = re.compile("vol|volume|volumen|handelsvolumen")
_PAYOUT = re.compile("capitalgains?(distributions?)?|distributions?|returnofcapital|specialdividends?")


class Preference(NamedTuple):
    columns: Choices
    notes: list[str]


def prefer(table: Table, samples: Samples, options: Options, is_subject: IsSubject) -> Preference:
    """The user's own choices stand."""
    columns: Choices = {}
    notes: list[str] = []
    free = {cell: values for cell, values in samples.items() if cell not in options.columns.values()}
    if table is PRICES:
        columns, notes = _as_traded([cell for cell in samples if not is_subject(cell)], options)
    elif table is MEMBERS:
        columns = _start_and_end(samples, options)
    elif table.name == FX_RATES.name:
        columns = _base_and_units(free, options, is_subject)
    if "security_id" in table.columns:
        columns |= _symbol(table, free, is_subject)
    settled = {*options.columns, *options.values}
    return Preference({field: cell for field, cell in columns.items() if field not in settled}, notes)


def _symbol(table: Table, samples: Samples, is_subject: IsSubject) -> Choices:
    """A column Security holds ids in some files, and companies' names in others."""
    heading = best_heading(samples, table, "security_id")
    symbol = best_heading(samples.keys() - {heading}, table, "security_id")
    if not (heading and symbol and simplify(heading) == "security") or any(map(is_subject, samples[heading])):
        return {}
    # AAPL US Equity, beside AAPL, is an id.
    has_names = any(re.search("[^A-Z0-9._:=^/-]", text) for text in samples[heading])
    if not has_names or all(re.split("[ .]", text)[0] in samples[symbol] for text in samples[heading]):
        return {}
    is_name = table is SECURITIES and not best_heading(samples, table, "name")
    return {"security_id": symbol, "name": heading} if is_name else {"security_id": symbol}


def _start_and_end(headings: Collection[str], options: Options) -> Choices:
    """An end date is read beside a start date, but not beside the date of a whole list."""
    start = best_heading(headings, MEMBERS, "start_date")
    end = options.columns.get("end_date") or options.values.get("end_date")
    end = end or best_heading(headings, MEMBERS, "end_date")
    date = options.columns.get("date") or best_heading(headings, MEMBERS, "date") or start
    return {"date": start} if start and end and simplify(str(date)) == simplify(start) else {"end_date": None}


def _base_and_units(samples: Samples, options: Options, is_subject: IsSubject) -> Choices:
    """An Amount may as well be what was traded, and a Unit a currency."""
    units = best_heading(samples, FX_RATES, "units")
    fits = [bool(re.fullmatch(SPELT_UNITS, text)) for text in samples.get(units or "", [])]
    are_units = all(fits) or 2 * sum(fits) > len(fits)
    is_divided = options.query and units != "units"  # perhaps, by the query
    columns: Choices = {} if are_units and not is_divided else {"units": None}
    codes = [cell for cell, values in samples.items() if values and is_subject(values[0])]
    if options.values.get("quote") and len(codes) == 1 and samples[codes[0]][0] != options.values["quote"]:
        columns["base"] = codes[0]
    return columns


def _as_traded(headings: Collection[str], options: Options) -> Preference:
    """Of a price file's rival columns. The notes say what was passed over."""

    def first(pattern: re.Pattern[str]) -> str | None:
        free = (cell for cell in headings if cell not in options.columns.values())
        return next((cell for cell in free if pattern.fullmatch(simplify(cell))), None)

    settled = {*options.columns, *options.values}
    columns: Choices = {}
    notes = []
    if "close" not in settled and not options.split_adjusted and (close := first(_CLOSE)):
        columns["close"] = close
        notes.append(
            f"the closes were read from {shown(close)}, and volumes and dividends taken to be as traded too. "
            f"If those are adjusted for splits, as the plain close is, put {setting('prices', 'split_adjusted: true')}."
        )
    if "volume" not in settled:
        volumes = [cell for cell in headings if _SHARES_OR_MONEY.fullmatch(simplify(cell))]
        turnover = [cell for cell in volumes if heading_currency(cell)]
        if shares := (first(_VOLUME) if "close" in columns else None) or first(_SHARES):
            columns["volume"] = shares
        elif turnover:
            columns["volume"] = next((cell for cell in volumes if cell not in turnover), None)
            notes.append(f"{shown(turnover[0])} was not read: it is money, and a volume is a number of shares.")
    if payout := first(_PAYOUT):
        notes.append(f"{shown(payout)} was not read. To reinvest such payouts, give them in corporate_actions.")
    return Preference(columns, notes)
