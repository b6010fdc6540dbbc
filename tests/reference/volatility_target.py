"""A level that holds the basket and cash in proportions that aim at a volatility."""

from datetime import date

from .arithmetic import Failure, number, rounded, sample_variance
from .dates import NEVER, Timeline, as_date


def basket_start(definition, schedule):
    rules = definition.rules["volatility_target"]
    needed = int(rules["window"]) + int(rules.get("return_days", 1)) + int(rules["lag"]) - 2
    latest = schedule.calendar.shift(definition.start, -needed)
    if "rebalance" not in schedule.rules:
        return latest
    days = [day for _, day in schedule.due_days("rebalance") if day <= latest]
    if not days:
        raise Failure(f"the history has no rebalance day by {latest} for the basket to start on")
    return days[-1]


class VolatilityTarget:
    def __init__(self, market, definition):
        self.market, self.definition = market, definition
        self.rules = definition.rules["volatility_target"]
        self.rate_ids = Timeline(
            (as_date(entry.get("from", date.min)), entry["rate_id"]) for entry in self.rules.get("cash_rates", [])
        )
        self.baskets, self.returns, self.exposures = [], [], []
        self.level = None

    def observe(self, basket):
        """Takes the day's basket. Returns (volatility, exposure), both None until the window is full."""
        span, window = int(self.rules.get("return_days", 1)), int(self.rules["window"])
        self.baskets.append(basket)
        if len(self.baskets) > span:
            self.returns.append(basket / self.baskets[-1 - span] - 1)
        volatility = exposure = None
        if len(self.returns) >= window:
            variance = sample_variance(self.returns[-window:])
            volatility = (number(self.rules.get("periods_per_year", 252)) * variance).sqrt()
            ceiling = number(self.rules.get("max_exposure", 1))
            exposure = min(ceiling, number(self.rules["target"]) / volatility) if volatility else ceiling
        self.exposures.append(exposure)
        return volatility, exposure

    def advance(self, previous, day):
        if day == self.definition.start:
            self.level = number(self.definition.rules["start"]["level"])
            return self.level
        rate = self.market.rates.get(self.rate_ids.on(previous), NEVER).on(previous)
        if rate is None:
            raise Failure(f"no cash rate by {previous}")
        if self.definition.carries_published:
            self.level = rounded(self.level, self.definition.rounding.get("level"))
        years = number((day - previous).days) / (365 if self.rules.get("day_count") == "ACT/365" else 360)
        exposure = self.exposures[-1 - int(self.rules["lag"])]
        invested = exposure * (self.baskets[-1] / self.baskets[-2] - 1)
        cash = (1 - exposure) * rate / 100 * years
        self.level *= 1 + invested + cash - number(self.rules.get("fee", 0)) * years
        return self.level
