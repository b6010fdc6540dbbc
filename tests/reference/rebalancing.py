"""Takes each scheduled event from its selection to the day it takes effect."""

from .arithmetic import normalised, number
from .conditions import Judge
from .dates import DAY
from .measures import Measures
from .membership import Membership
from .pending import PendingRebalance, PendingReview
from .review import reset_triggers, subsets_at_review
from .selection import choose, listed_weights, most_targets
from .targets import Targets


class Rebalancing:
    def __init__(self, definition, schedule, start, series, result):
        self.definition, self.schedule, self.series = definition, schedule, series
        self.market, self.quotes, self.result = schedule.market, series[0].quotes, result
        self.membership = Membership(self.market, definition)
        self.events = schedule.events(start)
        self.start = self.events[0]
        self.unselected = list(self.events)
        self.reweightings = []  # past their selection day, and waiting for the members of the fixing day
        self.pending = []
        self.last_selection = None

    def measures(self, day):
        return Measures(self.market, self.definition, day)

    def is_due(self, day):
        """Whether this is a rebalance or adjustment day."""
        return any(
            day == self.schedule.day_with_level(event.effective_date)
            for event in self.events[1:]
            if event.selection_date <= day
        )

    def follow_decisions(self):
        for pending in self.pending:
            pending.follow(self.membership.decisions)

    def select_on_closed_days(self, day):
        self._select_up_to(day - DAY)

    def prepare_start(self, day):
        self._select_up_to(day, before_launch=True)
        self.follow_decisions()
        start = self.pending[0]
        if day == self.start.fixing_date:
            start.fix(day, number(self.definition.rules["start"]["level"]))
        if day == self.start.effective_date:
            for fixed in start.fixed:
                fixed.launch(start.names, day)
            self.membership.current = set(self.pending.pop(0).names)

    def select_and_fix(self, day):
        self.follow_decisions()
        self._select_up_to(day)
        for event in [event for event in self.reweightings if event.fixing_date <= day]:
            self.reweightings.remove(event)
            judge = self._judge(event)
            self._announce(event, self._targets(sorted(judge.members), judge))
        self.follow_decisions()
        for pending in self.pending:
            if not pending.fixed and pending.event.fixing_date <= day:
                pending.fix(day)

    def take_effect(self, day):
        """Returns whether the index was rebalanced."""
        due = [pending for pending in self.pending if pending.event.effective_date <= day]
        self.pending = [pending for pending in self.pending if pending not in due]
        rebalances = [pending for pending in due if pending.event.kind != "review"]
        for pending in rebalances or due:
            pending.take_effect(day)
        held = set(self.series[0].shares)
        if rebalances:
            # A review of the old composition has nothing to say about the new one.
            self.pending = [pending for pending in self.pending if pending.event.kind != "review"]
            self.quotes.keep_only(())
            self.membership.current = held
        elif due:
            self.quotes.keep_only(held)
            self.membership.current &= held
        return bool(rebalances)

    def finish(self, until):
        """Makes a selection that falls on closed days at the very end, and dates what lies ahead."""
        self._select_up_to(until)
        for event in self.unselected:
            self.schedule.settle(event, self._members())

    def _members(self):
        """As a selection sees them: the targets of the one before, if that has yet to take effect."""
        for pending in reversed(self.pending):
            if pending.event.kind != "review":
                # On a closed day, the exits since the last close have not reached the targets yet.
                unseen = self.membership.decisions[pending.followed :]
                return set(pending.names) - {each.leaver for each in unseen if pending.counts(each)}
        return self.membership.current

    def _judge(self, event):
        members = self.membership.current if event.kind == "review" else self._members()
        return Judge(self.measures(event.selection_date), members, self.last_selection)

    def _select_up_to(self, today, before_launch=False):
        # The start chooses first, though the selection after it may be dated earlier.
        if today < self.start.selection_date:
            return
        for event in [event for event in self.unselected if event.selection_date <= today]:
            if before_launch and event is not self.start and event.selection_date == self.start.effective_date:
                continue
            self.unselected.remove(event)
            self.membership.take_exits(event.selection_date)
            if event.kind in ("start", "rebalance"):
                self._select(event)
                continue
            self.schedule.settle(event, self._members())
            if event.kind == "review":
                self._review(event, today)
            else:
                self.reweightings.append(event)

    def _targets(self, names, judge, most=None):
        return Targets(names, listed_weights(names, judge, self.membership), judge, self.result.notes, most)

    def _select(self, event):
        judge = self._judge(event)
        given = self.definition.rules["start"].get("weights") if event is self.start else None
        if given:
            names = self.membership.investable(given, judge.selection, event.selection_date)
            sizes = {name: number(given[name]) for name in names}
            targets = Targets(names, sizes, judge, self.result.notes, is_capped=False)
        else:
            targets = self._targets(choose(judge, self.membership), judge, most_targets(judge))
        self.schedule.settle(event, judge.members | set(targets.names))
        self.last_selection = judge
        self._announce(event, targets)

    def _announce(self, event, targets):
        self.result.targets[event.selection_date, event.effective_date] = targets.weights
        self.pending.append(PendingRebalance(event, self.series, targets))

    def _review(self, event, day):
        judge = self._judge(event)
        reviewed = {name for name in self.series[0].shares if not self.quotes.is_suspended(name)}
        failing = {name for name in reviewed if not judge.is_eligible(name, at_review=True)}
        inside = subsets_at_review(reviewed - failing, judge, self.last_selection)
        for series in self.series:
            live = {name: value for name, value in series.values(day).items() if name in reviewed - failing}
            weights = reset_triggers(normalised(live), judge.rules.get("review", {}), inside)
            if failing or weights:
                self.pending.append(PendingReview(event, series, judge, weights, failing))
