"""A leverage whose exposure aims at a volatility."""

from .arithmetic import Failure, exceeds, number, sample_variance
from .definition import as_list
from .overlays import Leverage


def _returns_needed(rules):
    return max(map(int, as_list(rules.get("window", rules.get("seed_returns", 20)))))


def underlying_start(definition, schedule):
    if definition.overlay != "volatility_target":
        return definition.start
    rules = definition.rules["volatility_target"]
    needed = _returns_needed(rules) + int(rules.get("return_days", 1)) + int(rules["lag"]) - 2
    latest = schedule.calendar.shift(definition.start, -needed)
    if "rebalance" not in schedule.rules:
        return latest
    days = [day for _, day in schedule.due_days("rebalance") if day <= latest]
    if not days:
        raise Failure(f"the history has no rebalance day by {latest} for the basket to start on")
    return days[-1]


def _mean_square(values):
    return sum(value**2 for value in values) / len(values)


class VolatilityTarget(Leverage):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.lag = int(self.rules["lag"])
        self.first_used = self.calendar.shift(self.definition.start, 1 - self.lag)
        self.returns, self.exposures, self.decayed = [], [], {}

    def observe(self, day):
        span = int(self.rules.get("return_days", 1))
        if len(self.baskets) > span:
            growth = self.baskets[-1] / self.baskets[-1 - span]
            self.returns.append(growth.ln() if self.rules.get("returns") == "log" else growth - 1)
        if len(self.returns) < _returns_needed(self.rules):
            return None, None
        volatility = (number(self.rules.get("periods_per_year", 252)) * max(self._variances())).sqrt()
        ceiling = number(self.rules.get("max_exposure", 1))
        exposure = min(ceiling, number(self.rules["target"]) / volatility) if volatility else ceiling
        threshold = number(self.rules.get("threshold", 0))
        if day > self.first_used and exceeds(threshold, abs(exposure - self.exposures[-1])):
            exposure = self.exposures[-1]
        self.exposures.append(exposure)
        return exposure, volatility

    def _variances(self):
        if "window" in self.rules:
            measure = _mean_square if self.rules.get("mean") == "zero" else sample_variance
            return [measure(self.returns[-int(window) :]) for window in as_list(self.rules["window"])]
        self.decayed = {
            decay: decay * variance + (1 - decay) * self.returns[-1] ** 2 for decay, variance in self.decayed.items()
        } or dict.fromkeys(map(number, as_list(self.rules["decay"])), _mean_square(self.returns))
        return self.decayed.values()

    def exposure_due(self):
        return self.exposures[-1 - self.lag]
