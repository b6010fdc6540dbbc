"""A level that follows its underlying day by day: as it is, with leverage, or less a decrement."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from .arithmetic import ONE, ZERO, Failure, flag, number, rounded
from .dates import NEVER, Timeline, as_date


class Exposure(NamedTuple):
    basket_level: object
    overlay: str
    exposure: object
    volatility: object = None
    applied_exposure: object = None
    cash_weight: object = None
    cash_rate: object = None


class Follower:
    def __init__(self, market, definition, calendar, underlying):
        self.market, self.definition, self.calendar, self.underlying = market, definition, calendar, underlying
        self.rules = definition.rules.get(definition.overlay, {})
        self.currency = underlying.key[1]
        self.baskets, self.level = [], None
        self.shown = None  # the day's Exposure
        self.hedges = {}  # the day's, by currency
        self._applied = {}  # day: the exposure of the day after it

    def advance(self, previous, day, basket):
        """Takes the day's U. Returns the level, or None before the start."""
        self.baskets.append(basket)
        self.shown = Exposure(basket, self.definition.overlay or "none", *self.observe(day))
        if day == self.definition.start:
            self.level = number(self.definition.rules["start"]["level"])
        elif day > self.definition.start:
            if self.definition.carries_published:
                self.level = rounded(self.level, self.definition.rounding.get("level"))
            self.shown = self.shown._replace(applied_exposure=ONE, cash_weight=ZERO)
            self.level = self.step(previous, day, basket / self.baskets[-2] - 1)
            self._applied[previous] = self.shown.applied_exposure
            if self.level <= 0:
                raise Failure(f"the level would be zero or less on {day}")
        return self.level

    def observe(self, day):
        """(exposure, volatility)."""
        return ONE, None

    def step(self, previous, day, change):
        return self.level * (1 + change)

    def years(self, previous, day):
        return number((day - previous).days) / (365 if self.rules.get("day_count") == "ACT/365" else 360)

    def unhedged(self, day):
        return self._applied[day]

    def currencies(self, day):
        """As a hedge on top of this index sees them."""
        share = self.unhedged(day)
        weights = Counter({name: share * weight for name, weight in self.underlying.currencies(day).items()})
        weights[self.currency] += 1 - share
        return weights


class Decrement(Follower):
    def step(self, previous, day, change):
        years = self.years(previous, day)
        if "points" in self.rules:
            return self.level * (1 + change) - number(self.rules["points"]) * years
        if flag(self.rules.get("geometric", "false")):
            return self.level * (1 + change) * (1 - number(self.rules["rate"])) ** years
        return self.level * (1 + change - number(self.rules["rate"]) * years)


class Leverage(Follower):
    def observe(self, day):
        return number(self.rules["exposure"]), None

    def exposure_due(self):
        return self.shown.exposure

    def _cash_rate(self, day):
        """In percent, with its spread. None if the definition names none."""
        entries = Timeline((as_date(each.get("from", date.min)), each) for each in self.rules.get("cash_rates", []))
        if not entries.dates:
            return None
        entry = entries.on(day) or {}
        if (fix := self.market.rates.get(entry.get("rate_id"), NEVER).on(day)) is None:
            raise Failure(f"no cash rate by {day}")
        return fix + 100 * number(entry.get("spread", 0))

    def step(self, previous, day, change):
        exposure, rate = self.exposure_due(), self._cash_rate(previous)
        funded = ZERO if flag(self.rules.get("excess_return", "false")) else ONE
        cash = number(self.rules.get("cash_weight", funded - exposure)) if rate is not None else ZERO
        self.shown = self.shown._replace(applied_exposure=exposure, cash_weight=cash, cash_rate=rate)
        yearly = cash * (rate or ZERO) / 100 - number(self.rules.get("fee", 0))
        return self.level * (1 + exposure * change + yearly * self.years(previous, day))
