"""Closes that move with their corporate actions."""

from reference.calendars import named_calendar
from reference.dates import as_date
from reference.market import ACTION_ORDER, FINAL_EXITS

from .dice import FIRST, LAST
from .money import DOLLARS, HOLIDAY_ROWS


def sessions(exchange):
    overrides = [(as_date(day), status) for name, day, status in HOLIDAY_ROWS if name == exchange]
    return named_calendar(exchange or "WEEKDAYS", (FIRST.year - 1, LAST.year + 2), overrides)


def figure(value):
    return f"{value:.6f}".rstrip("0").rstrip(".")


class Walk:
    """One security's rows of prices and corporate_actions."""

    def __init__(self, dice, security):
        self.dice, self.security = dice, security
        self.is_penny_stock = any(plan.terms == "deep" for plan in security.plans)
        self.price = (0.8 if self.is_penny_stock else dice.uniform(15, 150)) / DOLLARS[security.currency]
        self.last_close = self.price
        self.prices, self.actions = [], []

    def run(self):
        dice, security, leaving = self.dice, self.security, self.security.exit
        plans = sorted(security.plans, key=lambda plan: (plan.ex_date, ACTION_ORDER.index(plan.type)))
        swing, turnover = dice.uniform(0.006, 0.025), 10 ** dice.uniform(5.8, 7.8)
        places, gaps, has_volume = dice.one(2, 3, 5), dice.one(0, 0, 0.02, 0.12), dice.chance(0.95)
        for day in sessions(security.exchange).between(security.listed, LAST):
            has_left = leaving and leaving.type in FINAL_EXITS and day >= leaving.ex_date
            if has_left and (day - leaving.ex_date).days > (60 if leaving.type == "insolvency" else 0):
                break
            while plans and plans[0].ex_date <= day and security.closes:
                self._act(plans.pop(0))
            security.worth[day] = self.price
            if security.closes and (day in security.halts or dice.chance(0.4 if has_left else gaps)):
                continue
            self.price *= dice.gauss(0.97 if has_left else 1.0002, swing)
            self.last_close = security.closes[day] = round(self.price, 5 if self.is_penny_stock else places)
            volume = int(turnover * dice.uniform(0.3, 1.7) / self.price / DOLLARS[security.currency])
            volume = dice.one(0, None) if dice.chance(0.02) else volume
            self.prices.append((day, security.id, figure(self.last_close), volume if has_volume else None))
        if leaving:
            self._leave(leaving)
        return self

    def _cash(self, amount):
        """(amount, currency): now and then in another currency, and pence often in pounds."""
        own = self.security.currency
        currency = self.dice.one("USD", "EUR", "GBP") if self.dice.chance(0.2) else None
        currency = "GBP" if own == "GBp" and self.dice.chance(0.4) else currency
        return figure(round(amount * DOLLARS[own] / DOLLARS[currency or own], 4)), currency

    def _record(self, plan, cash=(None, None), ratio=None, disadvantage=None):
        other = plan.other and plan.other.id
        self.actions.append((plan.ex_date, self.security.id, plan.type, *cash, ratio, other, disadvantage))

    def _ratio_worth(self, plan, value):
        theirs = plan.other.worth_on(plan.ex_date) * DOLLARS[plan.other.currency]
        return float(f"{value * DOLLARS[self.security.currency] / theirs:.3g}")

    def _act(self, plan):
        dice = self.dice
        if plan.type in ("cash_dividend", "special_dividend"):
            share = dice.uniform(0.004, 0.02) if plan.type == "cash_dividend" else dice.uniform(0.02, 0.1)
            amount = share * min(self.price, self.last_close)
            self._record(plan, self._cash(amount))
            self.price -= amount
        elif plan.type == "spin_off":
            stand_in = figure(round(plan.other.price_near(plan.ex_date) * 1.03, 2)) if plan.terms else None
            self._record(plan, (stand_in, None), figure(self._ratio_worth(plan, 0.15 * self.price)))
            self.price *= 0.85
        elif plan.type in ("rights", "buyback"):
            # Some offers are not worth taking up.
            ratio, sign = dice.one(0.1, 0.125, 0.25), 1 if plan.type == "rights" else -1
            offer = self.price * (1 - sign * dice.one(0.3, 0.2, 0.1, -0.1))
            cash = self._cash(offer)
            disadvantage = figure(round(float(cash[0]) * 0.02, 3)) if sign > 0 and dice.chance(0.5) else None
            self._record(plan, cash, ratio, disadvantage)
            self.price = min(self.price, (self.price + sign * ratio * offer) / (1 + sign * ratio))
        elif plan.type == "stock_dividend":
            ratio = dice.one(0.02, 0.05, 0.1)
            self._record(plan, ratio=ratio)
            self.price /= 1 + ratio
        else:
            is_dear = self.price * DOLLARS[self.security.currency] > 50
            ratio = dice.one(1.5, 2, 3) if plan.type == "split" and is_dear else dice.one(0.5, 0.8, 0.333333)
            ratio = 0.0002 if plan.terms == "deep" else ratio
            self._record(plan, ratio=ratio)
            self.price /= ratio

    def _leave(self, plan):
        value = self.security.worth_on(plan.ex_date) * self.dice.uniform(0.9, 1.25)
        value *= 0.05 if plan.type == "insolvency" else 1 / max(1, len(plan.terms.split()))
        cash = self._cash(value) if "cash" in plan.terms else (None, None)
        self._record(plan, cash, figure(self._ratio_worth(plan, value)) if plan.other else None)
