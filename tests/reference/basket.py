"""The order of a day."""

from collections import Counter

from . import instructions
from .actions import actions_by_day
from .arithmetic import ONE, Failure, normalised, number, rounded
from .conditions import Judge, check_count
from .dates import Timeline, as_date
from .exits import exit_types, exits_by_day, leave_at_the_close, leave_pro_rata
from .quotes import Quotes
from .rebalancing import Rebalancing
from .series import Series
from .sizes import LISTED, Entry, scheme_of


class Basket:
    def __init__(self, market, definition, schedule, start, until, result):
        self.definition, self.start, self.result = definition, start, result
        self.calendar = schedule.calendar
        self.quotes = Quotes(market, definition)
        self.series = [Series(definition, self.quotes, *key) for key in definition.series]

        self.treatment = definition.exits.get("treatment", "pro_rata")
        self.holds_insolvent = definition.exits.get("insolvency") == "hold"
        self.exits = exits_by_day(market, schedule.calendar, exit_types(definition.exits), until)
        self.actions = actions_by_day(market, schedule.calendar, until)
        self.instructions = instructions.instructions_by_day(market, definition, schedule)
        self.adjustments = Timeline(
            (as_date(row["date"]), number(row["amount"])) for row in market.level_adjustments[definition.id]
        )
        self.rebalancing = Rebalancing(definition, schedule, start, self.series, result)
        self.membership = self.rebalancing.membership
        self.uncounted = set()  # held, but spun off or being sold
        self.spun_off = set()
        self._openings = {}  # (series, day): what the next day starts from

    @property
    def held(self):
        return set(self.series[0].shares)

    def currencies(self, key, day):
        """The weight of each at the last close by that day, in what the next day starts from."""
        day, values = self.calendar.preceding(day), Counter()
        if (key, day) not in self._openings:
            raise Failure(f"{self.definition.id} has no holdings after {day}")
        for name, value in self._openings[key, day].values(day).items():
            values[self.quotes.market.major_currency(name)] += value
        return normalised(values)

    def run_day(self, previous, day):
        """Returns {series: (level, divisor, shares)} at the close; nothing before the start."""
        self.rebalancing.select_on_closed_days(day)
        leaving, heirs = self._open(previous, day)
        if day <= self.start:
            self.rebalancing.prepare_start(day)
            leaving = set()
        if day < self.start:
            return {}
        closing = {series.key: self._close(series, day) for series in self.series}
        check_count(self.definition.on(day), len(self.held - self.uncounted))
        self._after_close(leaving, heirs, day)
        self.spun_off &= self.held - self.membership.current
        return closing

    def _open(self, previous, day):
        """Returns the exits that wait for the close, and the day's {leaver: successor}."""
        events = self.exits.get(day, {})
        held_before = self.held
        leaving = {}
        for name, event in events.items():
            if self.quotes.is_suspended(name):
                continue
            if not (event.type == "insolvency" and self.holds_insolvent):
                leaving[name] = event
            elif name in held_before:
                self.quotes.insolvent[name] = event.ex_date

        due = self.actions.get(day, {})
        self.membership.take_exits(day)
        heirs = {leaver: heir for leaver, heir in self.membership.heirs.items() if heir}
        self.membership.heirs = {}
        for pending in self.rebalancing.pending:
            pending.open(events if self.treatment == "pro_rata" else {}, due, self.membership.decisions, previous, day)

        if day > self.start:
            fee = number(self.definition.on(day).get("calculation", {}).get("annual_fee", 0))
            if leaving and self.treatment == "pro_rata":
                self._hand_over(heirs, previous)
            counted = (held_before - self.spun_off) | set(heirs.values())
            for series in self.series:
                after_exits = None
                if leaving and self.treatment == "pro_rata":
                    purchases = self._entry(heirs.values(), previous, previous).purchases(series, heirs)
                    with series.receiving():
                        after_exits = leave_pro_rata(series, leaving, purchases, previous, day)
                self._openings[series.key, previous] = series.snapshot(counted)
                series.take_actions(due, previous, day, after_exits)
                if fee:
                    series.scale_level(1 - fee * (day - previous).days / 365)
                series.round()
            self.uncounted |= self.held - held_before
            self.spun_off |= self.held - held_before
            self.uncounted -= set(heirs.values()) if self.treatment == "pro_rata" else set()
        return {name for name in leaving if name in self.held}, heirs

    def _hand_over(self, heirs, close):
        get_the_value = heirs and scheme_of(self.rebalancing.measures(close)) in ("equal", *LISTED)
        self.rebalancing.hand_over(list(heirs.items()) if get_the_value else [], heirs.values(), close)

    def _entry(self, named, rules_of, close):
        members = self.membership.current & self.held
        others = [name for name in sorted(members - set(named)) if not self.quotes.is_suspended(name)]
        return Entry(self.rebalancing.measures(rules_of).on(close), others)

    def _close(self, series, day):
        value, adjustment = series.value(day) / series.divisor, self.adjustments.on(day) or 0
        adjustment *= day > self.start
        if value <= 0:
            raise Failure(f"the index is worth nothing on {day}")
        level = value - adjustment
        series.carry = ONE
        if self.definition.is_plain and self.definition.carries_published:
            series.carry = (rounded(level, self.definition.rounding.get("level")) + adjustment) / value
        return level, series.divisor, dict(series.shares)

    def _after_close(self, leaving, heirs, day):
        if self.treatment == "freeze":
            self.quotes.frozen |= {name: self.quotes.price(name, day) for name in leaving}
        elif leaving:
            self.rebalancing.compare_ahead(day)
            self._hand_over(heirs, day)
            entry = self._entry(heirs.values(), day, day)
            for series in self.series:
                with series.receiving():
                    leave_at_the_close(series, leaving, entry.purchases(series, heirs), day)
            self.uncounted -= set(heirs.values())

        batch = self.instructions.get(day, [])
        late = [each for each in batch if each.action == "weight"] if self.rebalancing.is_due(day) else []
        self._instruct([each for each in batch if each not in late], day)
        self.rebalancing.select_and_fix(day)
        if self.rebalancing.take_effect(day):
            self.uncounted = self.held - self.membership.current
        self._instruct(late, day)

    def _judge_newcomers(self, day):
        return Judge(self.rebalancing.measures(day))

    def _instruct(self, batch, day):
        if not batch:
            return
        before = normalised(self.series[0].values(day))
        instructions.check_orders(batch, before, self.quotes, self._judge_newcomers, day)
        dated = max(each.date for each in batch)
        entry = self._entry([name for each in batch for name in (each.security, each.successor)], dated, day)
        replaced = [(each.security, each.successor) for each in batch if each.successor]
        self.rebalancing.hand_over(replaced, {heir for _, heir in replaced} - self.membership.current, day)
        self.rebalancing.let_stand(each.bought for each in batch if each.bought and not each.successor)
        self.membership.instruct(batch, day)
        self.rebalancing.follow_decisions(day)
        self.rebalancing.compare_ahead(day)
        for series in self.series:
            with series.receiving():
                instructions.carry_out(series, batch, entry, self.treatment == "equal_split", day)

        added = self.held - set(before)
        self.quotes.keep_only(self.held)
        self.uncounted -= self.membership.current
        weights = normalised(self.series[0].values(day))
        members = {name: weight for name, weight in weights.items() if name not in self.uncounted}
        instructions.check_result(batch, before, members, added, self._judge_newcomers(dated))
