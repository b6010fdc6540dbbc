"""Lays out the level chart. Positions are percentages, so that the line stretches and its labels keep their size."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from math import ceil, floor, log10

import numpy as np

from indexsmith.results.factsheet.text import MONTHS, day
from indexsmith.results.report.curves import thin

# More than a printer can tell apart across a sheet.
_MOST_POINTS = 1_600
_MOST_TICKS = 6


@dataclass(frozen=True)
class Chart:
    points: str
    level_ticks: list[tuple[float, str]]
    date_ticks: list[tuple[float, str]]


def lay_out(dates: Sequence[date], levels: Sequence[float]) -> Chart:
    ticks, places = _level_ticks(min(levels), max(levels))

    def x(when: date) -> float:
        return round(100 * (when - dates[0]).days / max((dates[-1] - dates[0]).days, 1), 2)

    def y(level: float) -> float:
        return round(100 * (ticks[-1] - level) / (ticks[-1] - ticks[0]), 2)

    return Chart(
        points=" ".join(f"{x(dates[n])},{y(levels[n])}" for n in thin([np.array(levels)], _MOST_POINTS)),
        level_ticks=[(y(tick), f"{tick:,.{places}f}") for tick in ticks],
        # A label at the right edge would stick out of the page.
        date_ticks=[(x(when), label) for when, label in _date_ticks(dates[0], dates[-1]) if x(when) < 92],
    )


def _level_ticks(low: float, high: float) -> tuple[list[float], int]:
    """Round values that enclose the levels, and the decimal places they need."""
    if low == high:
        low, high = 0.99 * low, 1.01 * high
    least = (high - low) / _MOST_TICKS
    step = next(size for size in (n * 10.0 ** floor(log10(least)) for n in (1, 2, 5, 10)) if size >= least)
    return [n * step for n in range(floor(low / step), ceil(high / step) + 1)], max(-floor(log10(step)), 0)


def _date_ticks(first: date, last: date) -> list[tuple[date, str]]:
    days = [first + timedelta(n) for n in range((last - first).days + 1)]
    years = [(one, str(one.year)) for one in days if (one.month, one.day) == (1, 1)]
    months = [(one, f"{MONTHS[one.month - 1][:3]} {one.year}") for one in days if one.day == 1]
    if len(years) >= 3:
        return years[:: ceil(len(years) / _MOST_TICKS)]
    ticks = months if len(months) >= 3 else [(one, day(one, year=False)) for one in days]
    # These labels are twice as wide as a year's.
    return ticks[:: ceil(len(ticks) / 4)]
