"""The exchanges and places that a definition may name."""

import re
from collections import Counter
from functools import cache
from importlib import import_module
from importlib.metadata import version
from typing import Any

from indexsmith.common.cache import cached_json
from indexsmith.errors import nearest
from indexsmith.project import loader_digest

WEEKDAYS = "WEEKDAYS"
TARGET = "TARGET"
_SAMPLE_YEARS = range(2024, 2025)
PLACE = re.compile(r"[A-Z]{2}(-.+)?")


@cache
def libraries() -> str:
    """The versions of all that decides a calendar's days."""
    return f"exchange_calendars {version('exchange_calendars')}, holidays {version('holidays')}, {loader_digest()}"


@cache
def _exchanges() -> list[str]:
    # Importing the library takes a third of a second.
    return list(
        cached_json(f"exchanges {libraries()}", lambda: import_module("exchange_calendars").get_calendar_names())
    )


@cache
def _places() -> list[str]:
    import holidays

    countries = holidays.list_supported_countries(include_aliases=False)
    return [*countries, *(f"{country}-{part}".upper() for country, parts in countries.items() for part in parts)]


def is_known(name: str) -> bool:
    return name in (WEEKDAYS, TARGET) or name in (_places() if PLACE.fullmatch(name) else _exchanges())


def check_calendar_name(name: str) -> str:
    if not is_known(name):
        raise ValueError(f"'{name}' is no known exchange or place{nearest(name, [*_exchanges(), *_places(), TARGET])}")
    return name


@cache
def doubt_about(name: str) -> str | None:
    """A warning for a country whose own list lacks holidays that two thirds of it keep, as GB does England's."""
    if not re.fullmatch("[A-Z]{2}", name):
        return None
    parts = [place for place in _places() if place.startswith(f"{name}-")]
    national = set(public_holidays(name, _SAMPLE_YEARS))
    kept = Counter(day for part in parts for day in set(public_holidays(part, _SAMPLE_YEARS)) - national)
    missed = sorted(day for day, count in kept.items() if day.weekday() < 5 and 3 * count >= 2 * len(parts))
    if not missed:
        return None
    return (
        f"the calendar {name} has only the holidays of the whole country, and is open on days such as {missed[0]} "
        f"when most of it is closed; name a part of it, such as {', '.join(parts[:4])}, or an exchange"
    )


def public_holidays(name: str, years: range) -> Any:
    import holidays

    if name == TARGET:
        return holidays.financial_holidays("XECB", years=years)
    country, _, part = name.partition("-")
    parts = {code.upper(): code for code in holidays.list_supported_countries()[country]}
    return holidays.country_holidays(country, subdiv=parts.get(part), years=years, language="en_US")
