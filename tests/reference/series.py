"""One series: its shares, its divisor, and the trades that change them."""

from contextlib import contextmanager
from copy import copy
from datetime import date
from decimal import Decimal

from .arithmetic import ONE, ZERO, Failure, flag, number, rounded, scaled
from .dates import DAY, NEVER, as_date, timelines
from .receipts import Receipt
from .waiting import compound_on, last_price

FIRST_DIVISOR = Decimal(1_000_000)


class Series:
    def __init__(self, definition, quotes, return_type, currency):
        self.definition, self.quotes, self.market = definition, quotes, quotes.market
        self.key = self.return_type, self.currency = return_type, currency
        self.shares = {}
        # For a phase in shares: how others have multiplied each holding, and what a successor's stands for.
        self.received, self.inherited = {}, {}
        self.divisor = FIRST_DIVISOR if definition.uses_divisor else ONE
        # The published level over the exact one, until the day's first trade has invested it.
        self.carry = ONE
        rules = definition.calculation
        self.method = "divisor" if definition.uses_divisor else rules.get("dividend_formula", "cum_price")
        self.is_price_weighted = definition.is_price_weighted
        self.reinvests_at_close = definition.uses_divisor and rules.get("dividend_formula") == "ex_price"
        self._own_tax = timelines(
            (entry["country"], as_date(entry.get("from", date.min)), number(entry["rate"]))
            for entry in rules.get("withholding_tax", [])
        )

    def price(self, security, day):
        return self.quotes.price(security, day) * self.quotes.fx(security, self.currency, day)

    def market_price(self, security, day):
        return self.quotes.close(security, day) * self.quotes.fx(security, self.currency, day)

    def values(self, day):
        return {name: shares * self.price(name, day) for name, shares in self.shares.items()}

    def value(self, day):
        return sum(self.values(day).values(), ZERO)

    def snapshot(self, names):
        """The holdings of these names, which can still be valued after the series has moved on."""
        kept = copy(self)
        kept.shares = {name: count for name, count in self.shares.items() if name in names}
        kept.quotes = copy(self.quotes)
        kept.quotes.frozen, kept.quotes.insolvent = dict(self.quotes.frozen), dict(self.quotes.insolvent)
        return kept

    @contextmanager
    def receiving(self):
        before, self.inherited = self.shares | self.inherited, {}
        yield
        for name, count in self.shares.items():
            if count and before.get(name):
                self.received[name] = self.received.get(name, ONE) * count / before[name]

    def same_shares(self, names):
        """Under price weighting. The start scales its one share each."""
        return dict.fromkeys(names, next(iter(self.shares.values()), ONE))

    def reinvested(self, dividend):
        if self.return_type == "PR" and dividend.type != "special_dividend":
            return ZERO
        gross_specials = self.definition.calculation.get("special_dividends") != "net"
        if self.return_type == "GTR" or (self.return_type == "PR" and gross_specials):
            return ONE
        country = self.market.securities[dividend.security].get("country")
        if self.definition.calculation.get("tax_country") == "isin":
            country = self.market.isin_country(dividend.security, dividend.ex_date) or country
        for table in (self._own_tax, self.market.tax):
            if (rate := table.get(country, NEVER).on(dividend.ex_date)) is not None:
                return 1 - rate
        raise Failure(f"no withholding tax rate for {dividend.security} on {dividend.ex_date}")

    def price_before(self, action, previous):
        """Where q starts, if this is the first action of the day."""
        if self.quotes.has_price(action.security, previous):
            return self.quotes.close(action.security, previous)
        return last_price(self.market, action.security, action.ex_date - DAY)

    def effect(self, actions, previous, day, reinvested=None, price=None):
        price, places = price or self.price_before(actions[0], previous), self.quotes.price_places
        rules = {"reinvested": reinvested, "method": self.method}
        return compound_on(self.market, actions, price, previous, day, places, self.is_price_weighted, **rules)

    def factor_and_cash(self, security, effect, previous, day):
        """For one share: what it becomes, and what it brings into the divisor formula at the open and at the close."""
        if self.method == "ex_price":
            return effect.factor - effect.cash / self.quotes.close(security, day), ZERO, ZERO
        late = effect.kept if self.reinvests_at_close else ZERO
        return effect.factor, *self._converted(security, effect.cash + late, late, previous, day)

    def _converted(self, security, at_open, at_close, previous, day):
        before, after = (self.quotes.fx(security, self.currency, each) for each in (previous, day))
        return at_open * before, at_close * after

    def _repriced(self, security, effect, previous, day):
        """As `factor_and_cash`, where the shares stay as they are."""
        late = effect.kept / effect.factor if self.reinvests_at_close else ZERO
        moved = effect.price + (effect.paid - effect.kept) / effect.factor + late
        return ONE, *self._converted(security, moved - self.quotes.close(security, previous), late, previous, day)

    def take_actions(self, due, previous, day, after_exits=None):
        """`after_exits` is (M, the cash that does not count), where exits have brought shares in."""
        names = [name for name in self.shares if name in due and name not in self.quotes.frozen]
        if not names:
            return
        value, uncounted = after_exits or (self.value(previous), ZERO)
        cash, dividends, spun_off = -uncounted, ZERO, []
        for name in names:
            effect, held = self.effect(due[name], previous, day, self.reinvested), self.shares[name]
            if self.is_price_weighted:
                factor, at_open, at_close = self._repriced(name, effect, previous, day)
            else:
                factor, at_open, at_close = self.factor_and_cash(name, effect, previous, day)
                spun_off += [(action, held * ratio) for action, ratio in effect.spin_offs]
            self.shares[name], cash, dividends = held * factor, cash + held * at_open, dividends + held * at_close
        for action, shares in spun_off:
            self.quotes.admit(action, previous, day)
            count, at_open, at_close = Receipt(self, action, previous, day).in_a_spin_off()
            with self.receiving():
                self.shares[action.other] = self.shares.get(action.other, ZERO) + shares * count
            cash, dividends = cash + shares * at_open, dividends + shares * at_close
        if cash:
            self.divisor *= (value + cash) / value
        if dividends:
            closing = sum(count * self.price(name, day) for name, count in self._rounded_shares().items())
            self.divisor *= closing / (closing + dividends)

    def scale_level(self, factor):
        if self.definition.uses_divisor:
            self.divisor /= factor
        else:
            self.shares = scaled(self.shares, factor)

    def _rounded_shares(self):
        return {name: rounded(count, self.definition.rounding.get("shares")) for name, count in self.shares.items()}

    def round(self):
        self.shares = self._rounded_shares()
        if self.definition.uses_divisor:
            self.divisor = rounded(self.divisor, self.definition.rounding.get("divisor"))

    def _transaction_fee(self, day):
        return number(self.definition.on(day).get("calculation", {}).get("transaction_fee", 0))

    def pay_for_exits(self, weight, day):
        """Returns the share that is left. The others gain what the leavers lose, so their weight is traded twice."""
        fee = self._transaction_fee(day) if flag(self.definition.exits.get("transaction_fee", "false")) else ZERO
        self.shares = scaled(self.shares, 1 - fee * 2 * weight)
        return 1 - fee * 2 * weight

    def trade(self, shares, prices, day, kept=()):
        """Swaps the holdings for `shares`, and pays the fee. The kept names stay as they are."""
        old = self.values(day)
        old_value, kept_value = sum(old.values()), sum(old[name] for name in kept)
        new = {name: count * prices[name] for name, count in shares.items()}
        bought = sum(new.values())
        if not bought or not old_value:
            raise Failure(f"nothing is left to hold on {day}")

        if self.definition.uses_divisor:
            self.divisor *= (bought + kept_value) / (old_value * self.carry)
            targets = scaled(new | {name: old[name] for name in kept}, old_value / (bought + kept_value))
        else:
            shares = scaled(shares, (old_value - kept_value) / bought)
            targets = scaled(new, (old_value - kept_value) / bought) | {name: old[name] for name in kept}
        turnover = sum(abs(targets.get(name, 0) - old.get(name, 0)) for name in targets | old)
        fee = self._transaction_fee(day) * turnover
        factor = (1 - fee / old_value) * (ONE if self.definition.uses_divisor else self.carry)
        self.shares = scaled(shares | {name: self.shares[name] for name in kept}, factor)
        self.carry = ONE
