"""Shares received in a spin-off or merger: they take the actions dated after its ex-date, and no others."""

from .arithmetic import ONE, ZERO
from .waiting import dated, for_a_holder, growth, shown_by, steps


def _spin_offs(actions):
    return [action for action in actions if action.type == "spin_off"]


class Receipt:
    """One share of `event.other`, as of the event's ex-date, that a series receives at the open of a day."""

    def __init__(self, series, event, previous, day):
        self.series, self.quotes, self.name, self.days = series, series.quotes, event.other, (previous, day)
        market, ex_date = series.market, event.ex_date
        before, shown = (shown_by(market, self.name, each) for each in self.days)

        def actions(after, up_to):
            return [] if self.name in self.quotes.frozen else dated(market, self.name, after, up_to)

        # Those that took effect before the day, those of the day on either side of the ex-date, and those still to.
        self.missed = actions(ex_date, before)
        self.early, self.late = actions(before, min(ex_date, shown)), actions(max(ex_date, before), shown)
        self.waiting = actions(shown, ex_date)

    def _growth(self, actions):
        return growth(self.series.market, actions, self.series.reinvested)

    def _of_the_day(self, actions):
        """(factor, cash into the divisor formula at the open, and at the close) of the day's first actions."""
        if not actions:
            return ONE, ZERO, ZERO
        effect = self.series.effect(actions, *self.days, self.series.reinvested)
        return self.series.factor_and_cash(self.name, effect, *self.days)

    def _early_factor(self):
        if not (self.early and self.late and self.series.method == "ex_price"):
            return self._of_the_day(self.early)[0]
        # The day's close shows the later actions too, so a dividend counts at the q it leaves.
        factor, price = ONE, None
        for step in steps(self.early):
            effect = self.series.effect(step, *self.days, self.series.reinvested, price)
            price = effect.price
            factor *= effect.factor - effect.cash / price
        return factor

    def _converted(self):
        return self._growth(self.missed) / self._growth(self.waiting) / self._early_factor()

    def in_a_spin_off(self):
        """(shares after the day's actions, cash into the divisor formula at the open, and at the close)."""
        count = self._converted() * self._growth(_spin_offs(self.late))
        factor, at_open, at_close = self._of_the_day(self.early + self.late)
        _, early_at_open, early_at_close = self._of_the_day(self.early)
        return count * factor, count * (at_open - early_at_open), count * (at_close - early_at_close)

    def in_an_exit(self):
        """(shares before the day's actions, their value at the previous close)."""
        factor, unspun = self._early_factor(), self._unspun()
        count = self._converted() * factor / ((factor - unspun) * self._growth(_spin_offs(self.early)) + unspun)
        return count, count * self._price()

    def _unspun(self):
        """The part of the day's factor that reinvests, at the close, dividends from before a spin-off."""
        if self.series.method != "ex_price" or not _spin_offs(self.early):
            return ZERO
        first = self.early[: self.early.index(_spin_offs(self.early)[0])]
        whole = self.series.effect(self.early, *self.days, self.series.reinvested)
        if not first or not whole.cash:
            return ZERO
        before = self.series.effect(first, *self.days, self.series.reinvested)
        return (self._early_factor() - whole.factor) * before.cash / whole.cash

    def worth(self, is_sold=False):
        """In an exit. Shares that are sold are worth their price without the whole dividend, whatever the series."""
        unshown = self.early + self.waiting
        fall = growth(self.series.market, unshown) if is_sold else self._growth(unshown)
        return self._price() * self._growth(self.missed) / fall

    def _price(self):
        (previous, day), own = self.days, self.early + self.late
        if self.quotes.has_price(self.name, previous):
            return self.series.price(self.name, previous)
        price = self.series.price_before(own[0], previous) if own else self.quotes.close(self.name, day)
        return price * self.quotes.fx(self.name, self.series.currency, previous)

    def among_fixed_shares(self):
        """Shares before the day's actions, where dividends and spin-offs do not count."""
        factor = self.series.effect(self.early, *self.days).factor if self.early else ONE
        return 1 / factor / for_a_holder(self.series.market, self.waiting, method=self.series.method).factor
