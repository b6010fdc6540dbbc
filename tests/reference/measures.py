"""The fields that rules read, as of one day."""

from copy import copy
from decimal import Context, Decimal

from .actions import share_ratio
from .arithmetic import ZERO, number, sample_variance
from .dates import DAY, add_months, as_date
from .waiting import compound_on

# A logarithm is never a tie, and 60 digits of it would take most of the running time.
LOGARITHMS = Context(prec=28)
REPLACEABLE = ("volatility", "region", "market_class")
DERIVED = ("close", "market_cap", "free_float_market_cap", "value_traded", "days_traded", "days_listed")
DERIVED += ("months_listed", *REPLACEABLE)


class Measures:
    def __init__(self, market, definition, day):
        self.market, self.day = market, day
        self.currency = definition.currencies[0]
        self.rules = definition.on(day)
        self.selection = self.rules.get("selection", {})
        self._elsewhen = {}

    def reading(self, days):
        """The same rules, with some securities read on days of their own."""
        mixed = copy(self)
        mixed._elsewhen = {security: copy(self) for security in days}
        for security, day in days.items():
            mixed._elsewhen[security].day = day
        return mixed

    def value(self, security, field, window=None):
        """Text, a number or None. `window` is the rule that asks, which may give `months` or `days`."""
        if security in self._elsewhen:
            return self._elsewhen[security].value(security, field, window)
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
                shares *= share_ratio(action)
            elif closed_on < action.ex_date <= counted_on:
                shares /= share_ratio(action)
        return shares * self.value(security, "close")

    def _free_float_market_cap(self, security, _):
        size, free_float = self.value(security, "market_cap"), self.number(security, "free_float")
        return None if size is None or free_float is None else size * free_float

    def _listing_date(self, security):
        listed = as_date(self.market.securities[security].get("listing_date"))
        history = self.market.history(security)
        return listed or (history.dates[0] if history.count_by(self.day) else None)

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
        return sessions, [row for row in rows if row[0] not in ignored]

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
        count = self.market.history(security).count_by(self.day)
        if count <= days:
            return None
        actions = [action for action in self.market.actions[security] if action.type != "cash_dividend"]
        returns = [self._log_return(security, position, actions) for position in range(count - days, count)]
        return (252 * sample_variance(returns)).sqrt()

    def _log_return(self, security, position, actions):
        known = self.market.log_returns
        if (security, position) not in known:
            history = self.market.history(security)
            before, day = history.dates[position - 1 : position + 1]
            between = [action for action in actions if before < action.ex_date <= day]
            previous = compound_on(self.market, between, history.close(position - 1), before, day).price
            known[security, position] = LOGARITHMS.ln(LOGARITHMS.divide(history.close(position), previous))
        return known[security, position]

    def _region(self, security, _):
        return self.market.regions.get(self.value(security, "country"))

    def _market_class(self, security, _):
        return self.market.market_class(self.value(security, "listing_country"), self.day)
