"""A composition between its selection and the day it takes effect."""

from .arithmetic import ZERO, Failure, scaled
from .exits import has_stock_terms


class Pending:
    """Weights until the fixing day, then shares, for one series."""

    def __init__(self, event, series, weights, fx_source, reviewed=None):
        self.event, self.series, self.fx_source, self.reviewed = event, series, fx_source, reviewed
        self.places, self.is_fixed = dict(weights), False
        # Names that dropped out keep their place on paper, as a successor may yet take it.
        self.dropped = set()

    def names(self):
        return [name for name in self.places if name not in self.dropped]

    def drop(self, names):
        self.dropped.update(name for name in names if name in self.places)

    def _own_price(self, name, day):
        quotes = self.series.quotes
        return quotes.price(name, day) if name in self.dropped else quotes.close(name, day)

    def fix(self, value, day):
        for name, weight in self.places.items():
            fx = self.series.quotes.fixing_fx(name, self.series.currency, day, self.fx_source)
            price = self._own_price(name, day) * fx
            if not price and name not in self.dropped:
                raise Failure(f"the price of {name} rounds to zero on {day}")
            self.places[name] = weight * value / price if price else ZERO
        self.is_fixed = True

    def merge(self, events, previous):
        staying = set(self.names()) - set(events)
        for name in self.names() if self.is_fixed else []:
            event = events.get(name)
            if event and event.other in staying and has_stock_terms(event, self.series.quotes, previous):
                self.places[event.other] += self.places[name] * event.ratio

    def take_actions(self, due, previous, day):
        for name in self.names() if self.is_fixed else []:
            if name in due:
                self.places[name] *= self.series.effect(due[name], previous, day).factor

    def replace(self, leaver, successor, day):
        if leaver not in self.places:
            return
        place = self.places.pop(leaver)
        if self.is_fixed:
            price = self._own_price(leaver, day) * self.series.quotes.fx(leaver, self.series.currency, day)
            place *= price / self.series.market_price(successor, day)
        if successor in self.dropped:
            self.dropped.remove(successor)
            self.places[successor] = ZERO
        self.places[successor] = self.places.get(successor, ZERO) + place

    def _shares_and_prices(self, day):
        shares = {name: self.places[name] for name in self.names()}
        return shares, {name: self.series.market_price(name, day) for name in shares}

    def launch(self, level, day):
        shares, prices = self._shares_and_prices(day)
        if not shares:
            raise Failure("every chosen name left before the start")
        value = sum(shares[name] * prices[name] for name in shares)
        self.series.shares = scaled(shares, level * self.series.divisor / value)

    def take_effect(self, day):
        shares, prices = self._shares_and_prices(day)
        # Only a rebalance takes out a frozen or insolvent member; a review leaves it, like one it did not see.
        kept = [
            name
            for name in (self.series.shares if self.reviewed is not None else ())
            if name not in shares and (name not in self.reviewed or self.series.quotes.is_suspended(name))
        ]
        self.series.trade(shares, prices, day, kept)
