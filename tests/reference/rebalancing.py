"""Takes each scheduled event from its selection to the day it takes effect."""

from .arithmetic import normalised, number
from .conditions import Judge
from .dates import DAY
from .measures import Measures
from .membership import Membership
from .pending import Pending
from .review import reset_triggers
from .selection import choose, weigh


class Rebalancing:
    def __init__(self, definition, schedule, start, series, exits, result):
        self.definition, self.schedule, self.series, self.exits = definition, schedule, series, exits
        self.market, self.quotes, self.result = schedule.market, series[0].quotes, result
        self.membership = Membership(self.market, definition, exits)
        self.events = schedule.events(start)
        self.start = self.events[0]
        self.unselected = list(self.events)
        self.reweightings = []  # past their selection day, and waiting for the members of the fixing day
        self.pending = []
        self.reviewed_out = {}  # adjustment day: names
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

    def select_on_closed_days(self, day):
        self._select_up_to(day - DAY, only_start=day <= self.start.effective_date)

    def prepare_start(self, day):
        self._select_up_to(day, only_start=True)
        level = number(self.definition.rules["start"]["level"])
        for pending in self.pending:
            if day == self.start.fixing_date:
                pending.fix(level, day)
            if day == self.start.effective_date:
                pending.launch(level, day)
        if day == self.start.effective_date:
            self.pending = []

    def select_and_fix(self, day):
        self._select_up_to(day)
        for event in [event for event in self.reweightings if event.fixing_date <= day]:
            self.reweightings.remove(event)
            judge = self._judge(event)
            weights = weigh(sorted(self.membership.current), judge, self.membership, self.result.notes)
            self._announce(event, weights, judge)
        for pending in self.pending:
            if not pending.is_fixed and pending.event.fixing_date <= day:
                pending.fix(pending.series.value(day), day)

    def take_effect(self, day):
        """Returns whether the index was rebalanced."""
        due = [pending for pending in self.pending if pending.event.effective_date <= day]
        self.pending = [pending for pending in self.pending if pending not in due]
        rebalances = [pending for pending in due if pending.reviewed is None]
        for pending in rebalances or due:
            pending.take_effect(day)
        held = set(self.series[0].shares)
        removed = self.reviewed_out.pop(day, set())
        if rebalances:
            # A review of the old composition has nothing to say about the new one.
            self.pending = [pending for pending in self.pending if pending.reviewed is None]
            self.reviewed_out = {}
            self.quotes.keep_only(())
            if not self.pending:
                self.membership.current = held
        elif due:
            self.quotes.keep_only(held)
            self.membership.current -= removed
        return bool(rebalances)

    def finish(self, until):
        """Makes a selection that falls on closed days at the very end, and dates what lies ahead."""
        self._select_up_to(until, only_start=until < self.start.effective_date)
        for event in self.unselected:
            self.schedule.settle(event, self.membership.current)

    def _judge(self, event):
        return Judge(self.measures(event.selection_date), self.membership.current, self.last_selection)

    def _select_up_to(self, today, only_start=False):
        for event in [event for event in self.unselected if event.selection_date <= today]:
            if only_start and event is not self.start:
                continue
            self.unselected.remove(event)
            if event.kind in ("start", "rebalance"):
                self._select(event, today)
                continue
            self.schedule.settle(event, self.membership.current)
            if event.kind == "review":
                self._review(event, today)
            else:
                self.reweightings.append(event)

    def _select(self, event, today):
        judge = self._judge(event)
        given = self.definition.rules["start"].get("weights") if event is self.start else None
        if given:
            names = self.membership.investable(given, judge.selection, event.selection_date)
            weights = normalised({name: number(given[name]) for name in names})
        else:
            weights = weigh(choose(judge, self.membership), judge, self.membership, self.result.notes)
        self.schedule.settle(event, judge.members | set(weights))
        self.last_selection = judge.measures
        # A selection dated before the start is made late, and must catch up with the exits since.
        gone = {name for day, events in self.exits.items() if event.selection_date < day <= today for name in events}
        self.membership.current = set(weights) - gone
        self._announce(event, weights, judge, gone)

    def _announce(self, event, weights, judge, gone=()):
        self.result.targets[event.selection_date, event.effective_date] = weights
        for series in self.series:
            self.pending.append(Pending(event, series, weights, judge.rules["weighting"].get("fx_source")))
            self.pending[-1].drop(gone)

    def _review(self, event, day):
        judge = self._judge(event)
        reviewed = {name for name in self.series[0].shares if not self.quotes.is_suspended(name)}
        failing = {name for name in reviewed if not judge.is_eligible(name, at_review=True)}
        self.reviewed_out[event.effective_date] = failing
        for series in self.series:
            live = {name: value for name, value in series.values(day).items() if name in reviewed - failing}
            weights, fired = reset_triggers(normalised(live), judge)
            if failing or fired:
                source = judge.rules["weighting"].get("fx_source")
                self.pending.append(Pending(event, series, weights, source, reviewed))
