"""The prices that an index uses: rounded, carried, frozen or written off."""

from .actions import stand_in_price
from .arithmetic import ZERO, Failure, rounded
from .dates import DAY


class Quotes:
    def __init__(self, market, definition):
        self.market = market
        self.price_places, self.fx_places = definition.rounding.get("price"), definition.rounding.get("fx")
        self.zero_on_weekdays = definition.exits.get("zero_on") == "weekdays"
        self.frozen = {}  # security: price
        self.insolvent = {}  # security: ex-date
        self.stand_ins = {}  # spun-off security: price until it trades
        self._closes, self._rates = market.rounded_closes[self.price_places], market.rounded_rates[self.fx_places]

    def has_price(self, security, day):
        return self.market.history(security).count_by(day) > 0 or security in self.stand_ins

    def admit(self, spin_off, previous, day):
        has_stood_in = spin_off.amount and spin_off.ex_date <= previous
        if not self.has_price(spin_off.other, previous if has_stood_in else day):
            self.stand_ins[spin_off.other] = stand_in_price(self.market, spin_off, previous)

    def is_suspended(self, security):
        return security in self.frozen or security in self.insolvent

    def keep_only(self, securities):
        """Forgets the events of those no longer held on the old terms."""
        self.frozen = {name: price for name, price in self.frozen.items() if name in securities}
        self.insolvent = {name: day for name, day in self.insolvent.items() if name in securities}

    def close(self, security, day):
        """The market's price, in the security's currency."""
        if (known := self._closes.get((security, day))) is not None:
            return known
        if close := self.market.history(security).latest(day)[1]:
            return self._closes.setdefault((security, day), rounded(close, self.price_places))
        if security not in self.stand_ins:
            raise Failure(f"{security} has no close by {day}")
        return rounded(self.stand_ins[security], self.price_places)

    def price(self, security, day):
        """The price of a holding, in the security's currency."""
        if security in self.frozen:
            return self.frozen[security]
        if security in self.insolvent:
            session = self._latest_session(security, day)
            closed_on = self.market.history(security).latest(day)[0]
            if session >= self.insolvent[security] and (closed_on is None or closed_on < session):
                return ZERO
        return self.close(security, day)

    def _latest_session(self, security, day):
        if self.zero_on_weekdays:
            return day - max(0, day.weekday() - 4) * DAY
        return self.market.sessions(security).preceding(day)

    def fx(self, security, currency, day):
        key = (self.market.currency(security), currency, day)
        if key not in self._rates:
            self._rates[key] = self.market.fx.rate(*key, self.fx_places)
        return self._rates[key]

    def fixing_fx(self, security, currency, day, source):
        if source in self.market.fx_sources:
            rates = self.market.fx_sources[source]
            fixed_on, rate = rates.fix(self.market.currency(security), currency, day, self.fx_places)
            if fixed_on == day:
                return rate
        return self.fx(security, currency, day)
