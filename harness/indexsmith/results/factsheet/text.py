"""Numbers, dates and names as a client reads them. They are the same in every locale."""

from collections.abc import Iterable
from datetime import date
from decimal import ROUND_HALF_UP, Decimal, localcontext

from babel import Locale

BLANK = "–"
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


def day(value: date, *, year: bool = True) -> str:
    return f"{value.day} {MONTHS[value.month - 1][:3]}" + (f" {value.year}" if year else "")


def percent(value: float | None, places: int = 1, *, signed: bool = False) -> str:
    if value is None:
        return BLANK
    # Half up, as in the report. A float's own format would make 31.25 into 31.2.
    with localcontext(rounding=ROUND_HALF_UP):
        digits = f"{Decimal(abs(value)):,.{places}%}"
    sign = "−" if value < 0 else "+" if signed else ""
    return sign + digits if digits.strip("0.%") else digits


def amount(value: float) -> str:
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if abs(value) >= size and value % (size / 100) == 0:
            return f"{value / size:,.12g} {word}"
    return f"{value:,.15g}"


def ordinal(number: int) -> str:
    suffix = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{suffix}"


def words(name: str) -> str:
    return name.replace("_", " ")


def capital(text: str) -> str:
    end = 2 if text.startswith("“") else 1
    return text[:end].upper() + text[end:]


def country(code: str) -> str:
    return str(Locale("en").territories.get(code.upper(), code))


def joined(items: Iterable[str], last: str = "and", most: int = 12) -> str:
    """'A, B and C'. A long list ends in a count."""
    names = list(items)
    if len(names) > most + 1:
        names[most:] = [f"{len(names) - most:,} more"]
    return f"{', '.join(names[:-1])} {last} {names[-1]}" if len(names) > 1 else "".join(names)
