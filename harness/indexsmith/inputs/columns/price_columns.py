"""Of a price file's rival columns, chooses those as traded, and says what was passed over."""

import re
from collections.abc import Collection
from typing import NamedTuple

from indexsmith.inputs.columns.known_names import simplify
from indexsmith.inputs.files.settings import Options
from indexsmith.inputs.phrases import setting, shown
from indexsmith.inputs.values.currencies import heading_currency

_UNADJUSTED = "(unadj(usted)?|raw|unbereinigt(er|es)?)"
_CLOSE = re.compile(f"{_UNADJUSTED}(close|closeprice|price|schlusskurs)|(close|price|schlusskurs){_UNADJUSTED}")
_VOLUME = re.compile(f"{_UNADJUSTED}volume|volume{_UNADJUSTED}")
_SHARES = re.compile("sharestraded|stueck|stuecke|stueckzahl")
_SHARES_OR_MONEY = re.compile("vol|volume|volumen|handelsvolumen")
_PAYOUT = re.compile("capitalgains?(distributions?)?|distributions?|returnofcapital|specialdividends?")


class Preference(NamedTuple):
    columns: dict[str, str | None]  # as the setting `columns` would give them
    notes: list[str]


def prefer_as_traded(headings: Collection[str], options: Options) -> Preference:
    """The user's own choices stand."""

    def first(pattern: re.Pattern[str]) -> str | None:
        free = (cell for cell in headings if cell not in options.columns.values())
        return next((cell for cell in free if pattern.fullmatch(simplify(cell))), None)

    settled = {*options.columns, *options.values}
    columns: dict[str, str | None] = {}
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
