"""Runs an index from its first selection to the last day."""

from dataclasses import dataclass, field
from decimal import localcontext

from .arithmetic import WORKING, Failure, rounded
from .basket import Basket
from .calendars import calculation_days
from .dates import as_date
from .definition import Definition
from .hedge import CurrencyHedge
from .overlays import Decrement, Follower, Leverage
from .schedule import Schedule
from .underlying import Underlying
from .volatility_target import VolatilityTarget, underlying_start

OVERLAYS = {
    None: Follower,
    "leverage": Leverage,
    "decrement": Decrement,
    "volatility_target": VolatilityTarget,
    "currency_hedge": CurrencyHedge,
}


@dataclass
class Result:
    """From `levels` to `hedges`, each is {(return type, currency): {date: ...}}."""

    definition: Definition
    levels: dict = field(default_factory=dict)
    divisors: dict = field(default_factory=dict)  # no dates under the standard formula
    shares: dict = field(default_factory=dict)  # at the close, before any rebalance
    exposures: dict = field(default_factory=dict)  # no dates for a plain basket
    parts: dict = field(default_factory=dict)  # by (id, return type, currency), if one of them is an index
    hedges: dict = field(default_factory=dict)  # by the currency sold
    targets: dict = field(default_factory=dict)  # {(selection date, effective date): {security: weight}}, as selected
    schedule: list = field(default_factory=list)  # events, up to a year ahead
    unpublished: set = field(default_factory=set)  # the disrupted days without a level
    failure: tuple | None = None  # (date, message); the rest then stops the day before
    notes: list = field(default_factory=list)  # where the rules allow more than one answer
    basket: Basket | None = None
    overlays: dict = field(default_factory=dict)  # by series; none for a plain basket

    @property
    def daily_tables(self):
        return self.levels, self.divisors, self.shares, self.exposures, self.parts, self.hedges

    def currencies(self, key, day):
        """The weight of each in a series at its last close by that day, in what its next day starts from."""
        if overlay := self.overlays.get(key):
            return overlay.currencies(overlay.calendar.preceding(day))
        return self.basket.currencies(key, day)


def calculate(market, definition, until=None, known=None):
    """`definition` is a shipped id or a file. `known` has results by id, and spares calculating an underlying again."""
    definition, known = Definition(definition), {} if known is None else known
    for name in definition.indices:
        if name not in known:
            known[name] = calculate(market, definition.neighbour(name), until, known)
    indices = {name: known[name] for name in definition.indices}
    with localcontext(WORKING):
        return _calculate(market, definition, min(as_date(until) or market.last_date, definition.end), indices)


def _calculate(market, definition, until, indices):
    calendar = calculation_days(market, definition.rules.get("calendar", {}))
    inherited = {day for index in indices.values() for day in index.unpublished}
    schedule = Schedule(market, definition, calendar, until, inherited)
    result = Result(definition, unpublished=schedule.unpublished)
    for table in result.daily_tables:
        table.update({key: {} for key in definition.series})

    day = definition.start
    try:
        if day not in calendar.open:
            raise Failure(f"the start, {day}, is no calculation day")
        if indices and (market.instructions.get(definition.id) or market.level_adjustments.get(definition.id)):
            raise Failure("an index on other indices takes no instructions and no level adjustments")
        start = underlying_start(definition, schedule)
        _prepare(result, market, schedule, start, until, indices)
        for day in calendar.between(result.schedule[0].selection_date, until):
            _run_day(result, calendar.shift(day, -1), day, start)
        if result.basket:
            result.basket.rebalancing.finish(until)
    except Failure as failure:
        result.failure = (day, str(failure))
        for table in result.daily_tables:
            for days in table.values():
                days.pop(day, None)
    return result


def _prepare(result, market, schedule, start, until, indices):
    definition = result.definition
    if definition.has_basket:
        result.basket = Basket(market, definition, schedule, start, until, result)
        result.schedule = result.basket.rebalancing.events
    else:
        result.schedule = schedule.events(start)
        for event in result.schedule:
            schedule.settle(event, ())
    for key in () if definition.is_plain else definition.series:
        underlying = Underlying(market, definition, key, indices, result.basket)
        result.overlays[key] = OVERLAYS[definition.overlay](market, definition, schedule.calendar, underlying)


def _run_day(result, previous, day, start):
    definition = result.definition
    closing = result.basket.run_day(previous, day) if result.basket else {}
    for key in definition.series if day >= start else ():
        level, divisor, shares = closing.get(key, (None, None, None))
        if overlay := result.overlays.get(key):
            is_rebalanced = any(event.effective_date == day for event in result.schedule)
            followed, parts = overlay.underlying.close(day, level, is_rebalanced)
            level = overlay.advance(previous, day, followed)
        if day < definition.start or day in result.unpublished:
            continue
        result.levels[key][day] = rounded(level, definition.rounding.get("level"))
        if result.basket:
            result.shares[key][day] = shares
        if definition.uses_divisor:
            result.divisors[key][day] = divisor
        if overlay:
            result.exposures[key][day], result.hedges[key][day] = overlay.shown, overlay.hedges
            result.parts[key][day] = parts if definition.indices else {}
