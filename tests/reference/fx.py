"""Exchange rates: direct, inverse and crossed."""

from .arithmetic import ONE, Failure, number, rounded
from .dates import NEVER, timelines


class Rates:
    """The fixes of one source."""

    def __init__(self, rows, units):
        self._fixes = timelines(((row["base"], row["quote"]), row["date"], number(row["rate"])) for row in rows)
        self._currencies = sorted({currency for pair in self._fixes for currency in pair})
        self._units = units
        self._routes = {}

    def rate(self, base, quote, day, places=None):
        fixed_on, rate = self.fix(base, quote, day, places)
        if fixed_on is None:
            raise Failure(f"no {base}/{quote} rate by {day}")
        return rate

    def fix(self, base, quote, day, places=None):
        """(date of the fix, units of quote for one base), or (None, None)."""
        base, base_units = self._units.get(base, (base, ONE))
        quote, quote_units = self._units.get(quote, (quote, ONE))
        if base == quote:
            return day, quote_units / base_units
        if (base, quote, day) not in self._routes:
            self._routes[base, quote, day] = self._best_route(base, quote, day)
        fixed_on, rate = self._routes[base, quote, day]
        return (fixed_on, rounded(rate, places) * quote_units / base_units) if fixed_on else (None, None)

    def _best_route(self, base, quote, day):
        routes = [self._leg(base, quote, day)]
        for middle in self._currencies:
            (first_on, first), (second_on, second) = self._leg(base, middle, day), self._leg(middle, quote, day)
            if first_on and second_on:
                routes.append((min(first_on, second_on), first * second))
        return freshest(routes)

    def _leg(self, base, quote, day):
        direct = self._fixes.get((base, quote), NEVER).latest(day)
        inverse_on, inverse = self._fixes.get((quote, base), NEVER).latest(day)
        return freshest([direct, (inverse_on, inverse and 1 / inverse)])


def freshest(routes):
    # max keeps the first of equals, and routes come in order of preference.
    return max((route for route in routes if route[0]), key=lambda route: route[0], default=(None, None))
