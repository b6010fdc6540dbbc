"""Date arithmetic, and values that hold from one date to the next."""

from bisect import bisect_right
from calendar import monthrange
from datetime import date, timedelta

DAY = timedelta(days=1)


def as_date(value):
    return date.fromisoformat(value) if isinstance(value, str) else value


def day_of_month(year, month, day):
    return date(year, month, min(day, monthrange(year, month)[1]))


def add_months(day, months):
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return day_of_month(year, month + 1, day.day)


def days_from(first, last):
    return [first + n * DAY for n in range((last - first).days + 1)]


class Timeline:
    def __init__(self, dated_values=()):
        ordered = sorted(dated_values, key=lambda pair: pair[0])
        self.dates = [day for day, _ in ordered]
        self.values = [value for _, value in ordered]

    def latest(self, day):
        """The last (date, value) by that day, or (None, None)."""
        position = bisect_right(self.dates, day)
        return (self.dates[position - 1], self.values[position - 1]) if position else (None, None)

    def on(self, day):
        return self.latest(day)[1]


def timelines(keyed_rows):
    """One timeline a key, from (key, date, value) rows."""
    grouped = {}
    for key, day, value in keyed_rows:
        grouped.setdefault(key, []).append((as_date(day), value))
    return {key: Timeline(pairs) for key, pairs in grouped.items()}


NEVER = Timeline()
