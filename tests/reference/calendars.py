"""The sessions of exchanges and places, and an index's calculation days."""

from bisect import bisect_left, bisect_right
from datetime import date
from functools import cache

import exchange_calendars
import holidays

from .arithmetic import Failure
from .dates import as_date, days_from
from .definition import as_list


class Calendar:
    def __init__(self, days, half_days=()):
        self.open = set(days)
        self.days = sorted(self.open)
        self.half_days = set(half_days)

    def is_full_session(self, day):
        return day in self.open and day not in self.half_days

    def shift(self, day, count):
        """The count-th open day after the day, or before it if negative. The day itself may be closed."""
        if count == 0:
            return day
        position = bisect_right(self.days, day) + count - 1 if count > 0 else bisect_left(self.days, day) + count
        if not 0 <= position < len(self.days):
            raise Failure(f"the data does not reach {count} days from {day}")
        return self.days[position]

    def following(self, day):
        return day if day in self.open else self.shift(day, 1)

    def preceding(self, day):
        return day if day in self.open else self.shift(day, -1)

    def between(self, first, last):
        return self.days[bisect_left(self.days, first) : bisect_right(self.days, last)]


@cache
def is_exchange(name):
    return name in exchange_calendars.get_calendar_names()


@cache
def published_sessions(name, first_year, last_year):
    """(open days, half days), as the calendar packages know them."""
    first, last = date(first_year, 1, 1), date(last_year, 12, 31)
    if is_exchange(name):
        earliest = type(exchange_calendars.get_calendar(name)).bound_min()
        exchange = exchange_calendars.get_calendar(
            name, start=max(first, earliest.date() if earliest else first), end=last
        )
        return frozenset(exchange.sessions.date), frozenset(exchange.early_closes.date)
    years = range(first_year, last_year + 1)
    if name == "WEEKDAYS":
        closed = ()
    elif name == "TARGET":
        closed = holidays.financial_holidays("XECB", years=years)
    else:
        country, _, subdivision = name.partition("-")
        closed = holidays.country_holidays(country, subdiv=subdivision or None, years=years)
    is_weekend = getattr(closed, "is_weekend", lambda day: day.weekday() > 4)
    return frozenset(day for day in days_from(first, last) if not is_weekend(day)) - set(closed), frozenset()


def named_calendar(name, years, overrides):
    days, half_days = map(set, published_sessions(name, *years))
    for day, status in overrides:
        (days.discard if status == "closed" else days.add)(day)
        (half_days.add if status == "half_day" else half_days.discard)(day)
    return Calendar(days, half_days)


def calculation_days(market, rules):
    calendars = [market.calendar(name) for name in as_list(rules.get("open")) or ["WEEKDAYS"]]
    days = set.intersection(*(calendar.open for calendar in calendars))
    if rules.get("half_days") == "closed":
        days = days.difference(*(calendar.half_days for calendar in calendars))
    closed = set(rules.get("closed_on", []))
    days = {day for day in days if closed.isdisjoint((day.isoformat(), day.isoformat()[5:]))}
    return Calendar(days | {as_date(day) for day in rules.get("open_on", [])})
