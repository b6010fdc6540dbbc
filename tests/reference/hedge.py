"""A level that sells its foreign currencies forward, month by month."""

from typing import NamedTuple

from .arithmetic import Failure, number
from .dates import day_of_month
from .overlays import Follower


class Hedge(NamedTuple):
    sold_on: object
    hedged_weight: object
    first_spot: object
    first_forward: object
    spot: object = None
    forward: object = None
    gain: object = None


class CurrencyHedge(Follower):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.ratio = number(self.rules.get("ratio", 1))
        self.units = None  # L(m) / U(m)
        self.level_at_sale = None

    def unhedged(self, day):
        return 1 - self.ratio

    def _share_to_run(self, day):
        last = self.calendar.preceding(day_of_month(day.year, day.month, 31))
        return number((last - day).days) / (last - self.calendar.shift(day.replace(day=1), -1)).days

    def _forward(self, currency, day):
        """(date, rate) of the last one."""
        source = self.market.fx_sources.get(self.rules["forwards"])
        dated, forward = source.fix(currency, self.currency, day) if source else (None, None)
        if dated is None:
            raise Failure(f"no {self.currency}/{currency} forward by {day}")
        return dated, 1 / forward

    def _spot(self, currency, day):
        """The inverse of the rate that values the holdings, which a direct fix need not be."""
        return 1 / self.market.fx.rate(currency, self.currency, day)

    def _marked(self, currency, day):
        dated, forward = self._forward(currency, day)
        return self._spot(currency, day) + (forward - self._spot(currency, dated)) * self._share_to_run(day)

    def _sell(self, currency, weight, day):
        dated, forward = self._forward(currency, day)
        if dated < self.market.fx.fix(currency, self.currency, day)[0]:
            raise Failure(f"the {self.currency}/{currency} forward has no fix on {day}")
        forward = self._marked(currency, day) if self._share_to_run(day) else forward
        return Hedge(day, self.ratio * weight, self._spot(currency, day), forward)

    def _revalued(self, currency, hedge, day):
        forward = self._marked(currency, day)
        gain = hedge.hedged_weight * hedge.first_spot * (1 / hedge.first_forward - 1 / forward)
        return hedge._replace(spot=self._spot(currency, day), forward=forward, gain=gain)

    def step(self, previous, day, change):
        if previous == self.definition.start or previous.month != day.month:
            self.level_at_sale, self.units = self.level, self.level / self.baskets[-2]
            self.hedges = {
                currency: self._sell(currency, weight, previous)
                for currency, weight in self.underlying.currencies(previous).items()
                if currency != self.currency and weight
            }
        self.hedges = {currency: self._revalued(currency, hedge, day) for currency, hedge in self.hedges.items()}
        return self.units * self.baskets[-1] + self.level_at_sale * sum(each.gain for each in self.hedges.values())
