"""A rebalance or review between the day it is decided and the day it takes effect."""

from itertools import groupby

from .fixing import FixedShares


class Pending:
    """Has `names` that are to be held, and from the fixing day their shares in each series."""

    def __init__(self, event, series, judge):
        self.event, self.series = event, series
        self.fx_source = judge.rules["weighting"].get("fx_source")
        self.fixed = []
        self.followed = 0  # how many of the index's decisions it has seen

    def fix(self, day, value=None):
        self.fixed = [
            FixedShares(series, self.weights, self.names, value or series.value(day), day, self.fx_source)
            for series in self.series
        ]

    def open(self, mergers, due, decisions, previous, day):
        succeeded = self.foresee(decisions)[1] if mergers else ()
        for fixed in self.fixed:
            fixed.merge([name for name in self.names if name not in succeeded], mergers, previous, day)
            fixed.take_actions(self.names, due, previous, day)

    def foresee(self, decisions):
        return self.names, ()

    def follow(self, decisions, day):
        new, self.followed = decisions[self.followed :], len(decisions)
        for _, of_one_day in groupby(filter(self.counts, new), lambda decision: decision.day):
            self._decide(of_one_day, day)

    def counts(self, decision):
        return decision.day > self.event.selection_date


class PendingRebalance(Pending):
    def __init__(self, event, series, targets):
        super().__init__(event, series, targets.judge)
        self.targets = targets

    @property
    def names(self):
        return self.targets.names

    @property
    def weights(self):
        return self.targets.weights

    def fix(self, day, value=None):
        self.targets.read_on_fixing_day(day)
        super().fix(day, value)

    def foresee(self, decisions):
        return self.targets.foresee(filter(self.counts, decisions[self.followed :]))

    def counts(self, decision):
        # Otherwise a selection on the rebalance day would buy back what an instruction has just sold.
        is_order = (decision.leaver or decision.by_size) and decision.instructed_on
        is_same_day = decision.day == self.event.selection_date == self.event.effective_date
        return super().counts(decision) or (is_order and is_same_day)

    def _decide(self, decisions, day):
        before = (self.names, dict(self.targets.brought_in))
        for decision in map(self.targets.with_successor, decisions):
            was_in = decision.leaver in self.names
            if self.targets.decide(decision) and self.fixed:
                by_size = self.targets.weight_by_size(decision, day)
                for fixed in self.fixed:
                    if decision.leaver in fixed.shares and not by_size:
                        fixed.hand_over(decision.leaver, was_in, decision.entrant, day)
                    else:
                        fixed.buy(decision.entrant, by_size or decision.advised or self.targets.one_nth, day)
        for name in set(self.targets.chosen).intersection(self.names).difference(before[0]):
            for fixed in self.fixed:
                fixed.buy(name, self.targets.one_nth, day)
        if not self.fixed and before != (self.names, self.targets.brought_in):
            self.targets.weigh_again()

    def take_effect(self, day):
        for fixed in self.fixed:
            fixed.take_effect(self.names, day)


class PendingReview(Pending):
    """Of one series, as each tests its own weights. It has no `weights` if no trigger fired."""

    def __init__(self, event, series, judge, weights, removed):
        super().__init__(event, [series], judge)
        self.weights, self.names, self.removed = weights, list(weights), removed

    def _decide(self, decisions, day):
        for decision in decisions:
            leaver, successor = decision.leaver, decision.entrant or decision.heir
            was_in, self.names = leaver in self.names, [name for name in self.names if name != leaver]
            if successor and leaver in self.weights:
                on_top = successor in self.names
                self.weights[successor] = self.weights.pop(leaver) + (self.weights[successor] if on_top else 0)
                for fixed in self.fixed:
                    fixed.hand_over(leaver, was_in, successor, day, on_top)
                self.names += [] if on_top else [successor]

    def take_effect(self, day):
        (series,), (fixed,) = self.series, self.fixed
        # Only a rebalance or an instruction takes out a frozen or insolvent member.
        leaving = {name for name in self.removed if name in series.shares and not series.quotes.is_suspended(name)}
        if self.weights:
            names = [name for name in self.names if name in series.shares and name not in self.removed]
            fixed.take_effect(names, day, [name for name in series.shares if name not in leaving | set(names)])
        elif leaving:
            shares = {name: count for name, count in series.shares.items() if name not in leaving}
            series.trade(shares, {name: series.price(name, day) for name in shares}, day)
