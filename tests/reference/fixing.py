"""One series' shares between the fixing day and the day they take effect."""

from .arithmetic import ZERO, Failure, scaled
from .exits import has_stock_terms
from .receipts import Receipt
from .waiting import for_a_holder, waiting


class FixedShares:
    """The methods are told which `names` are still in. The others' shares stay on paper, for a successor."""

    def __init__(self, series, weights, names, value, day, fx_source):
        self.series, self.quotes, self.value = series, series.quotes, value
        self.shares = {}
        for name, weight in weights.items():
            price = self._price(name, name in names, day)
            if not price and name in names:
                raise Failure(f"the price of {name} rounds to zero on {day}")
            price *= self.quotes.fixing_fx(name, series.currency, day, fx_source)
            self.shares[name] = weight * value / price if price else ZERO

    def _price(self, name, is_in, day):
        """A frozen name that was chosen again follows the market, and an insolvent one is never written off."""
        return self.quotes.close(name, day) if is_in or name not in self.quotes.frozen else self.quotes.frozen[name]

    def merge(self, names, events, previous, day):
        staying = set(names) - set(events)
        for name, event in events.items():
            if name in names and event.other in staying and has_stock_terms(event, self.quotes, previous):
                own = for_a_holder(self.series.market, waiting(self.series.market, name, previous, event.ex_date))
                ratio = event.ratio * Receipt(self.series, event, previous, day).among_fixed_shares()
                self.shares[event.other] += self.shares[name] * own.factor * ratio

    def take_actions(self, names, due, previous, day):
        for name in self.shares.keys() & due.keys():
            if name in names or name not in self.quotes.frozen:
                self.shares[name] *= self.series.effect(due[name], previous, day).factor

    def hand_over(self, leaver, was_in, successor, day, on_top=False):
        price = self._price(leaver, was_in, day) * self.quotes.fx(leaver, self.series.currency, day)
        bought = self.shares.pop(leaver) * price / self.series.market_price(successor, day)
        self.shares[successor] = bought + (self.shares[successor] if on_top else 0)

    def buy(self, name, weight, day):
        self.shares[name] = weight * self.value / self.series.market_price(name, day)

    def _with_prices(self, names, day):
        prices = {name: self.series.market_price(name, day) for name in names}
        if self.series.is_price_weighted:
            return self.series.same_shares(names), prices
        return {name: self.shares[name] for name in names}, prices

    def values(self, names, day):
        shares, prices = self._with_prices(names, day)
        return {name: shares[name] * prices[name] for name in names}

    def launch(self, names, day):
        if not names:
            raise Failure("every chosen name left before the start")
        shares, value = self._with_prices(names, day)[0], sum(self.values(names, day).values())
        self.series.shares = scaled(shares, self.value * self.series.divisor / value)

    def take_effect(self, names, day, kept=()):
        self.series.trade(*self._with_prices(names, day), day, kept)
