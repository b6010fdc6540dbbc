"""One series: its shares, its divisor, and the trades that change them."""

from datetime import date
from decimal import Decimal

from .actions import compound, stand_in_price
from .arithmetic import ONE, ZERO, Failure, number, rounded, scaled
from .dates import NEVER, as_date, timelines

FIRST_DIVISOR = Decimal(1_000_000)


class Series:
    def __init__(self, definition, quotes, return_type, currency):
        self.definition, self.quotes, self.market = definition, quotes, quotes.market
        self.key = self.return_type, self.currency = return_type, currency
        self.shares = {}
        self.divisor = FIRST_DIVISOR if definition.uses_divisor else ONE
        # The published level over the exact one, until the day's first trade has invested it.
        self.carry = ONE
        rules = definition.calculation
        self.method = "divisor" if definition.uses_divisor else rules.get("dividend_formula", "cum_price")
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

    def reinvested(self, dividend):
        if self.return_type == "PR" and dividend.type != "special_dividend":
            return ZERO
        gross_specials = self.definition.calculation.get("special_dividends") != "net"
        if self.return_type == "GTR" or (self.return_type == "PR" and gross_specials):
            return ONE
        country = self.market.securities[dividend.security].get("country")
        for table in (self._own_tax, self.market.tax):
            if (rate := table.get(country, NEVER).on(dividend.ex_date)) is not None:
                return 1 - rate
        raise Failure(f"no withholding tax rate for {dividend.security} on {dividend.ex_date}")

    def effect(self, actions, previous, day, reinvested=None):
        close, places = self.quotes.close(actions[0].security, previous), self.quotes.price_places
        return compound(
            self.market, actions, close, previous, day, reinvested=reinvested, method=self.method, places=places
        )

    def take_actions(self, due, previous, day):
        names = [name for name in self.shares if name in due and name not in self.quotes.frozen]
        if not names:
            return
        value, cash, spun_off = self.value(previous), ZERO, []
        for name in names:
            effect, held = self.effect(due[name], previous, day, self.reinvested), self.shares[name]
            if self.method == "ex_price":
                effect.factor -= effect.cash / self.quotes.close(name, day)
            else:
                cash += held * effect.cash * self.quotes.fx(name, self.currency, previous)
            self.shares[name] = held * effect.factor
            spun_off += [(action, held * ratio) for action, ratio in effect.spin_offs]
        for action, shares in spun_off:
            if not self.quotes.has_price(action.other, day):
                self.quotes.stand_ins[action.other] = stand_in_price(self.market, action, previous)
            self.shares[action.other] = self.shares.get(action.other, ZERO) + shares
        if cash:
            self.divisor *= (value + cash) / value

    def scale_level(self, factor):
        if self.definition.uses_divisor:
            self.divisor /= factor
        else:
            self.shares = scaled(self.shares, factor)

    def round(self):
        places = self.definition.rounding.get("shares")
        self.shares = {name: rounded(shares, places) for name, shares in self.shares.items()}
        if self.definition.uses_divisor:
            self.divisor = rounded(self.divisor, self.definition.rounding.get("divisor"))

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
            shares = scaled(shares, (old_value * self.carry - kept_value) / bought)
            targets = scaled(new, (old_value - kept_value) / bought) | {name: old[name] for name in kept}
        turnover = sum(abs(targets.get(name, 0) - old.get(name, 0)) for name in targets | old)
        fee = number(self.definition.on(day).get("calculation", {}).get("transaction_fee", 0)) * turnover
        self.shares = scaled(shares | {name: self.shares[name] for name in kept}, 1 - fee / old_value)
        self.carry = ONE
