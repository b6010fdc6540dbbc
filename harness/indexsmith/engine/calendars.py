"""Loads holiday lists as data: for each calendar, the days that differ from a Monday-to-Friday week."""

import warnings
from collections import Counter
from collections.abc import Collection, Iterator
from datetime import date, timedelta
from functools import partial
from itertools import groupby
from typing import Any

from duckdb import DuckDBPyConnection

from indexsmith.common.cache import cached_json
from indexsmith.common.rows import insert_rows
from indexsmith.definitions.calendar_names import PLACE, TARGET, WEEKDAYS, is_known, libraries, public_holidays
from indexsmith.errors import InputError, nearest

# The span for which the library knows a calendar, and its exceptional days.
Listed = tuple[tuple[date | None, date | None], list[tuple[date, str]]]


def store_calendars(con: DuckDBPyConnection, names: Collection[str], first: date, last: date) -> None:
    """Stores the named calendars and those of all securities' exchanges, unless the stored lists already serve."""
    con.execute("""
        create schema if not exists calendar;
        create table if not exists calendar.exceptions (calendar varchar, date date, status varchar);
        create table if not exists calendar.coverage (
            calendar varchar, known_from date, known_until date, loaded_from date, loaded_until date, libraries varchar
        )
    """)
    exchanges = con.execute("select distinct exchange from input.securities where exchange is not null").fetchall()
    wanted = {WEEKDAYS, *names, *(name for (name,) in exchanges)}
    for (name,) in con.execute("select distinct calendar from input.holidays").fetchall():
        if name not in wanted and not is_known(name):
            raise InputError(f"holidays: '{name}' is no known calendar{nearest(name, sorted(wanted))}")
    stored = con.execute(
        "select calendar from calendar.coverage where loaded_from <= ? and loaded_until >= ? and libraries = ?",
        [first, last, libraries()],
    ).fetchall()
    for name in sorted(wanted - {name for (name,) in stored}):
        known, days = cached_json(f"{name} {first} {last} {libraries()}", partial(_read, name, first, last))
        con.execute("delete from calendar.exceptions where calendar = ?", [name])
        con.execute("delete from calendar.coverage where calendar = ?", [name])
        con.execute("insert into calendar.coverage values (?, ?, ?, ?, ?, ?)", [name, *known, first, last, libraries()])
        insert_rows(con, "calendar.exceptions", [{"calendar": name, "date": d, "status": s} for d, s in days])


def _read(name: str, first: date, last: date) -> Listed:
    if name == WEEKDAYS:
        return (first, last), []
    if not is_known(name):
        return (None, None), []
    return (_place_days if name == TARGET or PLACE.fullmatch(name) else _exchange_days)(name, first, last)


def _place_days(name: str, first: date, last: date) -> Listed:
    """A year is known if the library lists it without a warning or an estimated date. The longest such run counts."""
    days, is_vouched = [], {}
    for year in range(first.year, last.year + 1):
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always", UserWarning)
            listed = public_holidays(name, range(year, year + 1))
        is_vouched[year] = (
            listed.start_year <= year <= listed.end_year
            and not any(doubt.category is UserWarning for doubt in doubts)
            and not any("estimated" in holiday for holiday in listed.values())
        )
        for day in _dates(date(year, 1, 1), date(year, 12, 31)):
            is_open = day not in listed and not listed.is_weekend(day)
            if is_open != (day.weekday() < 5):
                days.append((day, "open" if is_open else "closed"))
    runs = [list(years) for is_known_run, years in groupby(is_vouched, is_vouched.get) if is_known_run]
    if not runs:
        return (None, None), days
    years = max(reversed(runs), key=len)
    return (max(first, date(years[0], 1, 1)), min(last, date(years[-1], 12, 31))), days


def _exchange_days(name: str, first: date, last: date) -> Listed:
    from exchange_calendars import get_calendar

    try:
        calendar = get_calendar(name, start=first, end=last)
    except ValueError:
        # Some lists start late or end early, and only a calendar that is built can say so.
        bounded = get_calendar(name)
        first = max(first, bounded.bound_min().date()) if bounded.bound_min() else first
        last = min(last, bounded.bound_max().date()) if bounded.bound_max() else last
        if first >= last:
            return (None, None), []
        calendar = get_calendar(name, start=first, end=last)
    sessions, half_days = set(calendar.sessions.date), set(calendar.early_closes.date)
    days = [(day, "half_day") for day in half_days]
    for day in _dates(first, last):
        if day not in half_days and (day in sessions) != (day.weekday() < 5):
            days.append((day, "open" if day in sessions else "closed"))
    if years := _listed_years(calendar.adhoc_holidays):
        first = first if calendar.bound_min() else max(first, date(years[0], 1, 1))
        last = last if calendar.bound_max() else min(last, date(years[-1], 12, 31))
    return (first, last), sorted(days)


def _listed_years(one_off_holidays: list[Any]) -> list[int]:
    """For an exchange whose holidays are announced year by year, the run of years that the library has."""
    counts = Counter(int(str(day)[:4]) for day in one_off_holidays)
    years = list(range(2019, 2025))
    if min(counts[year] for year in years) < 3:
        return []
    while counts[years[0] - 1] > 1:
        years.insert(0, years[0] - 1)
    while counts[years[-1] + 1] > 1:
        years.append(years[-1] + 1)
    return years


def _dates(first: date, last: date) -> Iterator[date]:
    return (first + timedelta(days) for days in range((last - first).days + 1))
