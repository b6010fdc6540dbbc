"""The years that a definition or a command may name."""

from datetime import date


def within_years(day: date) -> date:
    if not 1900 <= day.year <= 2200:
        raise ValueError(f"'{day}' is outside the years 1900 to 2200")
    return day
