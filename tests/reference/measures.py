"""The fields that rules read, as of one day."""

from copy import copy
from decimal import Decimal

from . import returns
from .arithmetic import ZERO, number
from .dates import DAY, add_months, as_date
from .formulas import evaluate, formulas_of
from .peers import Peers

REPLACEABLE = ("volatility", "region", "market_class")
DERIVED = ("close", "market_cap", "free_float_market_cap", "value_traded", "days_traded", "days_listed")
DERIVED += ("months_listed", *REPLACEABLE)


class Measures:
    def __init__(self, market, definition, day, comparisons):
        """`comparisons` is the index's list of all the peers so far."""
        self.market, self.day = market, day
        self.currency = definition.currencies[0]
        self.rules = definition.on(day)
        self.selection = self.rules.get("selection", {})
        self.formulas = formulas_of(self.rules)
        self.peers, self._comparisons = None, comparisons
        self._elsewhen = {}

    def on(self, day):
        """The same rules, read on another day."""
        moved = copy(self)
        if day != self.day:
            moved.day, moved.peers = day, None
        return moved

    def reading(self, days):
        """The same rules, with some securities read on days of their own."""
        mixed = copy(self)
        mixed._elsewhen = {security: self.on(day) for security, day in days.items()}
        return mixed

    def compare(self, names):
        self.peers = Peers(self, names)
        self._comparisons.append(self.peers)

    def among_peers(self, security, term):
        earlier = (peers for peers in reversed(self._comparisons) if peers.measures.day <= self.day)
        peers = self.peers or next(earlier, None)
        return peers and peers.value(security, term)

    def of_history(self, security, function, options):
        return getattr(self, f"_{function}")(security, options)

    def value(self, security, field, window=None):
        """Text, a number or None. `window` is the rule that asks, which may give `months` or `days`."""
        if security in self._elsewhen:
            return self._elsewhen[security].value(security, field, window)
        if field in self.formulas:
            return evaluate(self.formulas[field], security, self)
        supplied = self.market.attribute(security, field, self.day)[1]
        if field not in DERIVED:
            return supplied or self.market.securities[security].get(field)
        if supplied and field in REPLACEABLE:
            return supplied
        return getattr(self, f"_{field}")(security, window or {})

    def number(self, security, field, window=None):
        value = self.value(security, field, window)
        return None if value is None else number(value)

    def _in_index_currency(self, security, amount, day):
        return amount * self.market.fx.rate(self.market.currency(security), self.currency, day)

    def _close(self, security, _):
        close = self.market.history(security).latest(self.day)[1]
        return close and self._in_index_currency(security, close, self.day)

    def _market_cap(self, security, _):
        counted_on, shares = self.market.attribute(security, "shares_outstanding", self.day)
        closed_on = self.market.history(security).latest(self.day)[0]
        if shares is None or closed_on is None:
            return None
        shares = number(shares)
        for action in self.market.actions[security]:
            if counted_on < action.ex_date <= closed_on:
                shares *= returns.capital_change(self.market, action)[0]
            elif closed_on < action.ex_date <= counted_on:
                shares /= returns.capital_change(self.market, action)[0]
        return shares * self.value(security, "close")

    def _free_float_market_cap(self, security, _):
        size, free_float = self.value(security, "market_cap"), self.number(security, "free_float")
        return None if size is None or free_float is None else size * free_float

    def _listing_date(self, security):
        listed = as_date(self.market.securities[security].get("listing_date"))
        history = self.market.history(security)
        if listed and listed <= self.day:
            return listed
        return history.dates[0] if history.count_by(self.day) else None

    def _days_listed(self, security, _):
        listed = self._listing_date(security)
        return listed and Decimal((self.day - listed).days)

    def _months_listed(self, security, _):
        listed = self._listing_date(security)
        if listed is None:
            return None
        months = (self.day.year - listed.year) * 12 + self.day.month - listed.month
        return Decimal(months if listed <= add_months(self.day, -months) else months - 1)

    def _trading(self, security, window, since_listing=True):
        """The window's sessions, and its (date, close, volume) rows."""
        history, exchange = self.market.history(security), self.market.sessions(security)
        before = add_months(self.day, -int(window.get("months", self.selection.get("value_traded_months", 3))))
        ignored = exchange.half_days if self.selection.get("half_days") == "ignored" else set()
        listed = self._listing_date(security) if since_listing else before
        sessions = set(exchange.between(max(before + DAY, listed), self.day)) - ignored if listed else set()
        positions = range(history.count_by(before), history.count_by(self.day))
        rows = [(history.dates[n], history.close(n), history.volume(n)) for n in positions]
        return sessions, [row for row in rows if row[0] not in ignored and row[0] >= listed]

    def _value_traded(self, security, window):
        sessions, rows = self._trading(security, window, self.selection.get("value_traded_sessions") != "all")
        values = [
            self._in_index_currency(security, close * volume, day) for day, close, volume in rows if volume is not None
        ]
        return sum(values) / len(sessions) if values and sessions else None

    def _days_traded(self, security, window):
        sessions, rows = self._trading(security, window)
        traded = sum(day in sessions and volume != ZERO for day, _, volume in rows)
        return Decimal(traded) / len(sessions) if sessions else None

    def _volatility(self, security, window):
        days = int(window.get("days", self.selection.get("volatility_days", 130)))
        return returns.volatility(self.market, security, self.day, days, window.get("returns") == "simple")

    def _price_return(self, security, window, is_total=False):
        months, skip = int(window["months"]), int(window.get("skip", 0))
        return returns.period_return(self.market, security, self.day, months, skip, is_total)

    def _total_return(self, security, window):
        return self._price_return(security, window, is_total=True)

    def _dividend_yield(self, security, window):
        months, drift = int(window.get("months", 12)), int(window.get("drift", 0))
        return returns.dividend_yield(self.market, security, self.day, months, drift)

    def _region(self, security, _):
        return self.market.regions.get(self.value(security, "country"))

    def _market_class(self, security, _):
        return self.market.market_class(self.value(security, "listing_country"), self.day)
