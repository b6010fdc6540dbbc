"""Reads a date as people and programs write it. Where day and month could be swapped, it gives both readings."""

import re
from datetime import datetime, timedelta
from functools import cache, lru_cache

from indexsmith.inputs.values.instants import read_unix

Readings = tuple[datetime | None, datetime | None]  # day first, month first

FIRST_YEAR, LAST_YEAR = 1600, 2199

_TIME = re.compile(
    r"(?:T|,? +)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))? *(?P<half>[ap]m)?"
    r" *(?:[a-z]{1,4})? *(?:(?P<sign>[+-])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?$",
    re.I,
)
_WEEKDAY = re.compile(r"^(?:mo|tu|we|th|fr|sa|su|di|mi|do|so)[a-z]*\.?,? +", re.I)
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d\d)\2(\d\d)|(\d{4})([-/.])(\d\d?)\6(\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_SERIAL = re.compile(r"([1-7]\d{4})(?:[.,](\d+)(?:e0)?)?")
_NAMED = [
    re.compile(pattern.format(d=r"(?P<day>\d\d?)(?:st|nd|rd|th)?", m=r"(?P<month>[^\W\d_]{3,})", s=r"[-/., ]"))
    for pattern in (
        r"{d}{s}*{m}{s}*(?P<year>\d\d\d\d|\d\d)",
        r"{m}{s}*{d}{s}+(?P<year>\d\d\d\d|\d\d)",
        r"(?P<year>\d\d\d\d){s}*{m}{s}*{d}",
    )
]
_EXCEL_EPOCH = datetime(1899, 12, 30)


def read_date(text: str, order: str | None = None, pattern: str | None = None, *, in_utc: bool = False) -> Readings:
    """The readings that `order` allows. Times stay local unless `in_utc`, since the local date is the trading day."""
    if unix := read_unix(text, pattern):
        return unix, unix
    if pattern:
        try:
            moment = datetime.strptime(text, pattern).replace(tzinfo=None)
            return moment, moment
        except (ValueError, re.error):
            if not _YEAR_FIRST.match(text):  # a workbook's date cells arrive so, whatever they look like
                return None, None
    clock = timedelta()
    if time := _TIME.search(text):
        text, clock = text[: time.start()], _clock(time, in_utc)
    day_first, month_first = _read_day(_WEEKDAY.sub("", text), order)
    return day_first and day_first + clock, month_first and month_first + clock


@lru_cache(maxsize=10_000)
def looks_like_date(text: str) -> bool:
    """True only of what could not as well be a number."""
    if not 6 <= len(text) <= 50 or re.fullmatch(r"\d*[.,]?\d*(e0)?", text):
        return False
    return any(read_date(text, "day_first") + read_date(text, "month_first"))


def _read_day(text: str, order: str | None) -> Readings:
    if parts := _YEAR_LAST.fullmatch(text):
        left, separator, right, year = parts.groups()
        if order is None and separator == "-" and len(year) == 2:
            return None, None  # 24-01-15 may well begin with the year
        order = order or ("day_first" if separator == "." else None)
        day_first, month_first = _day(year, right, left), _day(year, left, right)
        if order is None:
            return day_first, month_first
        day = day_first if order == "day_first" else month_first
    elif parts := _YEAR_FIRST.fullmatch(text):
        day = _day(*(parts.group(1, 3, 4) if parts[1] else parts.group(5, 7, 8)))
    elif parts := _SERIAL.fullmatch(text):
        day = _EXCEL_EPOCH + timedelta(days=float(f"{parts[1]}.{parts[2] or 0}"))
    elif parts := next(filter(None, (pattern.fullmatch(text) for pattern in _NAMED)), None):
        day = _day(parts["year"], _months().get(parts["month"].casefold(), "0"), parts["day"])
    else:
        day = None
    return day, day


def _day(year: str, month: str, day: str) -> datetime | None:
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        moment = datetime(century + int(year), int(month), int(day))
    except ValueError:
        return None
    return moment if FIRST_YEAR <= moment.year <= LAST_YEAR else None


def _clock(time: re.Match[str], in_utc: bool) -> timedelta:
    hour = int(time["hour"])
    if time["half"]:
        hour = hour % 12 + (12 if time["half"].lower() == "pm" else 0)
    seconds = 3600 * hour + 60 * int(time["minute"]) + float((time["second"] or "0").replace(",", "."))
    clock = timedelta(seconds=min(seconds, 86_399.999))  # 24:00 ends the day that it names
    if in_utc and time["sign"]:
        clock -= int(time["sign"] + "1") * timedelta(hours=int(time["hours"]), minutes=int(time["minutes"] or 0))
    return clock


@cache
def _months() -> dict[str, str]:
    from babel.dates import get_month_names

    months = {"sept": "9", "mrz": "3", "maerz": "3"}
    for locale in ("en", "de", "de_AT"):
        for number, name in get_month_names("wide", locale=locale).items():
            months |= {name.casefold(): str(number), name.casefold()[:3]: str(number)}
    return months
