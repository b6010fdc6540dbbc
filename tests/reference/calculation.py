"""Runs an index from its first selection to the last day."""

from dataclasses import dataclass, field
from decimal import localcontext

from .arithmetic import WORKING, Failure, rounded
from .basket import Basket
from .calendars import calculation_days
from .dates import as_date
from .definition import Definition
from .schedule import Schedule
from .volatility_target import VolatilityTarget, basket_start


@dataclass
class Result:
    """The first four are {(return type, currency): {date: ...}}."""

    levels: dict = field(default_factory=dict)
    divisors: dict = field(default_factory=dict)  # no dates under the standard formula
    shares: dict = field(default_factory=dict)  # at the close, before any rebalance
    exposures: dict = field(default_factory=dict)  # (basket, volatility, exposure), from the basket's start
    targets: dict = field(default_factory=dict)  # {(selection date, effective date): {security: weight}}, as selected
    schedule: list = field(default_factory=list)  # events, up to a year ahead
    failure: tuple | None = None  # (date, message); the rest then stops the day before
    notes: list = field(default_factory=list)  # where the rules allow more than one answer


def calculate(market, definition, until=None):
    """`definition` is a shipped id or a file."""
    with localcontext(WORKING):
        return _calculate(market, Definition(definition), as_date(until) or market.last_date)


def _calculate(market, definition, until):
    result = Result()
    for table in (result.levels, result.divisors, result.shares):
        table.update({key: {} for key in definition.series})
    calendar = calculation_days(market, definition.rules.get("calendar", {}))
    schedule = Schedule(market, definition, calendar, until)
    has_target = "volatility_target" in definition.rules
    overlays = {key: VolatilityTarget(market, definition) for key in definition.series if has_target}

    day = definition.start
    try:
        if day not in calendar.open:
            raise Failure(f"the start, {day}, is no calculation day")
        start = basket_start(definition, schedule) if has_target else day
        basket = Basket(market, definition, schedule, start, until, result)
        result.schedule = basket.rebalancing.events
        for day in calendar.between(result.schedule[0].selection_date, until):
            previous = calendar.shift(day, -1)
            for key, (level, divisor, shares) in basket.run_day(previous, day).items():
                if has_target:
                    result.exposures.setdefault(key, {})[day] = (level, *overlays[key].observe(level))
                    level = overlays[key].advance(previous, day) if day >= definition.start else None
                if day >= definition.start and day not in schedule.unpublished:
                    result.levels[key][day] = rounded(level, definition.rounding.get("level"))
                    result.shares[key][day] = shares
                    if definition.uses_divisor:
                        result.divisors[key][day] = divisor
        basket.rebalancing.finish(until)
    except Failure as failure:
        result.failure = (day, str(failure))
        for table in (result.levels, result.divisors, result.shares, result.exposures):
            for days in table.values():
                days.pop(day, None)
    return result
