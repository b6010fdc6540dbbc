"""Takes each scheduled event from its selection to the day it takes effect."""

from .arithmetic import Failure, normalised, number
from .conditions import Judge
from .dates import DAY
from .decisions import Ranking
from .measures import Measures
from .membership import Membership
from .pending import PendingRebalance, PendingReview
from .phasing import Phase
from .review import reset_triggers, subsets_at_review
from .selection import choose, compare_candidates, listed_weights, most_targets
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
        self.comparisons = []
        self.phase = None  # of the last rebalance, if it was phased

    def measures(self, day):
        return Measures(self.market, self.definition, day, self.comparisons)

    def is_due(self, day):
        """Whether this is a rebalance or adjustment day."""
        return any(
            day == self.schedule.day_with_level(event.effective_date)
            for event in self.events[1:]
            if event.selection_date <= day
        )

    def follow_decisions(self, day):
        for pending in self.pending:
            pending.follow(self.membership.decisions, day)

    def select_on_closed_days(self, day):
        self._select_up_to(day - DAY)

    def prepare_start(self, day):
        self._select_up_to(day, before_launch=True)
        self.follow_decisions(day)
        start = self.pending[0]
        if day == self.start.fixing_date:
            start.fix(day, number(self.definition.rules["start"]["level"]))
        if day == self.start.effective_date:
            for fixed in start.fixed:
                fixed.launch(start.names, day)
            self.membership.current = set(self.pending.pop(0).names)

    def compare_ahead(self, day):
        """A selection or fixing day's comparisons also hold for what is read earlier at its close."""
        for event in [event for event in self.unselected if event.selection_date == day]:
            if event.kind == "rebalance":
                compare_candidates(self._judge(event), self.membership)
            elif event.kind == "reweighting":
                self._compare_members(self._judge(event))
        for pending in self.pending:
            if pending.event.kind != "review" and pending.event.fixing_date == day:
                pending.targets.compare_on_fixing_day(day)

    def select_and_fix(self, day):
        self.follow_decisions(day)
        self._select_up_to(day)
        for event in [event for event in self.reweightings if event.fixing_date <= day]:
            self.reweightings.remove(event)
            judge = self._judge(event)
            self._compare_members(judge)
            ranking = self.membership.rankings[-1] if self.membership.rankings else None
            self._announce(event, self._targets(sorted(judge.members), judge, ranking))
        self.follow_decisions(day)
        for pending in self.pending:
            if not pending.fixed and pending.event.fixing_date <= day:
                pending.fix(day)

    def take_effect(self, day):
        """Returns whether the index was rebalanced."""
        due = [pending for pending in self.pending if pending.event.effective_date <= day]
        self.pending = [pending for pending in self.pending if pending not in due]
        rebalances = [pending for pending in due if pending.event.kind != "review"]
        if self.phase and day in self.phase.days:
            if rebalances or any(each.kind == "review" and each.selection_date == day for each in self.events):
                raise Failure(f"the last rebalance is still being phased in on {day}")
            self.phase.step(day)
        for pending in rebalances or due:
            if rebalances and len(days := self.schedule.phase_days(day)) > 1:
                self.phase = Phase(pending, days, self.schedule.rules["rebalance"].get("steps_in") == "shares")
                self.phase.step(day)
            else:
                pending.take_effect(day)
        held = set(self.series[0].shares)
        if rebalances:
            # A review of the old composition has nothing to say about the new one.
            self.pending = [pending for pending in self.pending if pending.event.kind != "review"]
            self.quotes.keep_only(())
            self.membership.current = set(rebalances[-1].names)
        elif due:
            self.quotes.keep_only(held)
            self.membership.current &= held
        return bool(rebalances)

    def hand_over(self, successors, standing, day):
        """Successors that get a target's value go its way in a phased rebalance. The rest of `standing` stand."""
        if self.phase and day <= self.phase.days[-1]:
            self.phase.hand_over(successors, standing, day)

    def let_stand(self, names):
        """These have been given a size, so a phased rebalance leaves their shares alone."""
        if self.phase:
            self.phase.standing |= set(names)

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
                return set(pending.foresee(self.membership.decisions)[0])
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

    def _compare_members(self, judge):
        last = self.last_selection.measures.peers
        alive = {name for name in last.names if not self.market.is_gone(name, judge.measures.day)} if last else set()
        judge.measures.compare(sorted(judge.members | alive))

    def _targets(self, names, judge, ranking, most=None):
        listed = listed_weights(names, judge, self.membership)
        return Targets(names, listed, judge, self.result.notes, most, ranking=ranking)

    def _select(self, event):
        judge = self._judge(event)
        given = self.definition.rules["start"].get("weights") if event is self.start else None
        if given:
            names = self.membership.investable(given, judge.selection, event.selection_date)
            sizes = {name: number(given[name]) for name in names}
            targets = Targets(names, sizes, judge, self.result.notes, is_capped=False)
        else:
            chosen, ranked = choose(judge, self.membership)
            ranking = Ranking(event.selection_date, ranked)
            self.membership.rankings += [ranking] if ranked else []
            targets = self._targets(chosen, judge, ranking, most_targets(judge))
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
        self.membership.failed_reviews += [(name, event.effective_date) for name in failing]
        inside = subsets_at_review(reviewed - failing, judge, self.last_selection)
        for series in self.series:
            live = {name: value for name, value in series.values(day).items() if name in reviewed - failing}
            weights = reset_triggers(normalised(live), judge.rules.get("review", {}), inside)
            if failing or weights:
                self.pending.append(PendingReview(event, series, judge, weights, failing))
