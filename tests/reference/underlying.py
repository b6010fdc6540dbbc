"""What one series follows: its own basket, other indices, or both."""

from collections import Counter
from typing import NamedTuple

from .arithmetic import ONE, Failure, normalised, number
from .dates import Timeline

OWN = (None, None, None)


class Part(NamedTuple):
    units: object
    level: object
    fx_rate: object
    weight: object
    level_date: object


def _series_followed(part, index, return_type, currency):
    """(id, return type, currency)."""
    kinds, currencies = index.rules["return_types"], index.currencies
    return (
        index.id,
        part.get("return_type", kinds[0] if len(kinds) == 1 else return_type),
        part.get("currency", currency if currency in currencies else currencies[0]),
    )


class Underlying:
    def __init__(self, market, definition, key, indices, basket):
        """`indices` are the results of those it is built on, by id."""
        self.market, self.definition, self.key, self.indices, self.basket = market, definition, key, indices, basket
        sizes = Counter({OWN: ONE} if basket and not definition.parts else {})
        for part in definition.parts:
            name = _series_followed(part, indices[part["index"]].definition, *key) if "index" in part else OWN
            sizes[name] += number(part.get("weight", 1))
        self.targets = sizes and normalised(sizes)
        self._levels = {name: Timeline(indices[name[0]].levels[name[1:]].items()) for name in sizes if name != OWN}
        self._units = {}
        self._next_weights = {}  # day: those that the day after it starts from

    def _quote(self, name, day, own_level):
        """(date, level, FX rate)."""
        if name == OWN:
            return day, own_level, ONE
        index = self.indices[name[0]]
        if (index.failure and index.failure[0] <= day) or index.definition.end < day:
            raise Failure(f"{name[0]} has stopped or ended by {day}")
        dated, level = self._levels[name].latest(day)
        if level is None:
            raise Failure(f"{name[0]} has no level by {day}")
        return dated, level, self.market.fx.rate(name[2], self.key[1], day, self.definition.rounding.get("fx"))

    def close(self, day, own_level, is_rebalanced):
        """Returns (U, the parts before any rebalance)."""
        if not self.targets:
            return ONE, {}
        quotes = {name: self._quote(name, day, own_level) for name in self.targets}
        prices = {name: level * rate for name, (_, level, rate) in quotes.items()}
        if not self._units:
            base = number(self.definition.rules["start"]["level"])
            self._invest(base if len(prices) > 1 else sum(prices.values()), prices)
        values = {name: units * prices[name] for name, units in self._units.items()}
        total, weights = sum(values.values()), normalised(values)
        parts = {
            name: Part(self._units[name], level, rate, weights[name], dated)
            for name, (dated, level, rate) in quotes.items()
        }
        if is_rebalanced:
            self._invest(total, prices)
        self._next_weights[day] = self.targets if is_rebalanced else weights
        return total, parts

    def _invest(self, value, prices):
        self._units = {name: weight * value / prices[name] for name, weight in self.targets.items()}

    def currencies(self, day):
        """The weight of each at that close, in what the next day starts from."""
        weights = Counter()
        for name, part in self._next_weights.get(day, {}).items():
            if name == OWN:
                inner = self.basket.currencies(self.key, day)
            else:
                inner = self.indices[name[0]].currencies(name[1:], day)
            weights.update({currency: part * weight for currency, weight in inner.items()})
        return weights
