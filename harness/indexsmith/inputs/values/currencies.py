"""Currency codes: ISO ones, current or historic, and the minor units that some exchanges quote in."""

import csv
import re
from functools import cache

from indexsmith.project import SEEDS_DIR

# As in EURUSD, EUR/USD, Yahoo's EURUSD=X and Bloomberg's EURUSD Curncy.
_PAIR = r"(?i)^([a-z]{3})[ /_.-]?([a-z]{3})(?:=X?| Curncy)?$"
UNITS = "10{0,5}"  # of a currency, that a rate may be for
SPELT_UNITS = r"1(0{0,6}|0{0,2}\W000)([.,]0+)?(e0)?"
WORDED_UNITS = rf"[^\d.-]*(?P<units>{SPELT_UNITS})(?:[^\d%]*)"  # as in "per 100" or "100 Japanese yen"
NUMBER_WORD = r"(?i)(\b|\d)(ten|hund(red|ert)|thousand|tausend|million|lakh|k|tsd|m|mn|mio)s?\b"


@cache
def minor_units() -> dict[str, tuple[str, int]]:
    """Each minor unit's major currency, and how many make one."""
    with (SEEDS_DIR / "currency_units.csv").open(encoding="utf-8", newline="") as stream:
        return {row["currency"]: (row["major_currency"], int(row["units_per_major"])) for row in csv.DictReader(stream)}


@cache
def all_codes() -> frozenset[str]:
    from babel.numbers import list_currencies

    return frozenset({*list_currencies(), "CNH", *minor_units()})


def currency_code(text: str) -> str | None:
    """The code as stored. Case matters only where it tells pence (GBp) from pounds."""
    return next((code for code in (text, text.upper()) if code in all_codes()), None)


def is_currency_or_pair(text: str) -> bool:
    return all(map(currency_code, split_currencies(text)[0]))


def split_currencies(text: str) -> tuple[tuple[str, ...], int | None]:
    """The one or two currencies in a text such as EURUSD, 100 JPY or JPY (100), and the units of the first."""
    units = None
    for pattern in (rf"(?P<units>{UNITS}) ?(?P<rest>\D+)", rf"(?P<rest>\w{{3}}) ?\(?(per )?(?P<units>{UNITS})\)?"):
        if found := re.fullmatch(pattern, text):
            text, units = found["rest"], int(found["units"])
    pair = re.match(_PAIR, text)
    return pair.groups() if pair else (text,), units


def heading_currency(heading: str) -> str | None:
    """The code or sign that ends a heading such as Close (USD) or Kurs in €."""
    found = re.search(r"(?:[(\[]|\bin )([A-Z]{3}|[$€£])[)\]]?$", heading)
    return found[1] if found and (len(found[1]) == 1 or found[1] in all_codes()) else None


def unit(code: str) -> tuple[str, int]:
    return minor_units().get(code, (code, 1))


def sign_fits(sign: str, code: str) -> bool:
    """Whether an amount marked with this sign or code can be in the currency `code`."""
    if sign in all_codes():
        return unit(sign) == unit(code)
    if code in minor_units():
        return False
    from babel.numbers import get_currency_symbol

    if sign == "$":  # too many currencies use it to list them
        return code not in ("EUR", "GBP", "CHF", "JPY")
    local = {"Fr.": ["CHF"], "¥": ["JPY", "CNY", "CNH"], "US$": ["USD"], "C$": ["CAD"], "S$": ["SGD"]}
    return code in local.get(sign, []) or sign == get_currency_symbol(code, locale="en")
