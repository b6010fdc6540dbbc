"""Who counts as a member, and how decisions carry into later universes."""

from dataclasses import replace
from datetime import date

from . import decisions
from .arithmetic import ONE, Failure, number
from .decisions import Decision
from .exits import exit_types


class Membership:
    def __init__(self, market, definition):
        self.market = market
        self.current = set()
        self.decisions = []  # those that have taken effect, in order
        self.themes = {}  # name: the theme that the last selection gave it
        self.rankings = []  # of the selections so far
        self.failed_reviews = []  # (name, adjustment day)
        self.heirs = {}  # leaver: its successor by rank, until the index has bought it
        self._exit_rules = definition.exits
        events = [event for own in market.exits.values() for event in own if event.type in exit_types(definition.exits)]
        self._exits_ahead = sorted(events, key=lambda event: (event.ex_date, event.security))
        self._lists = market.committee_lists(definition.id)

    def _record(self, decision):
        self.decisions.append(decision)
        self.current = decision.applied_to(self.current) | ({decision.heir} - {None})

    def take_exits(self, day):
        while self._exits_ahead and self._exits_ahead[0].ex_date <= day:
            event = self._exits_ahead.pop(0)
            decision = Decision(event.ex_date, event.security)
            is_held = event.type == "insolvency" and self._exit_rules.get("insolvency") == "hold"
            self._record(self._succeeded(decision) if "successor" in self._exit_rules and not is_held else decision)

    def _succeeded(self, decision):
        day, leaver = decision.day, decision.leaver
        left = [(each.leaver, each.day) for each in (*self.decisions, decision)]
        left += [(name, adjusted) for name, adjusted in self.failed_reviews if adjusted < day]
        left_on = dict(sorted(left, key=lambda pair: pair[1]))
        left_on |= {event.security: day for event in self._exits_ahead if event.ex_date == day}
        decision = replace(decision, left_on=left_on)
        rankings = [ranking for ranking in self.rankings if ranking.day < day]
        if leaver not in self.current or not rankings:
            return decision
        heir = rankings[-1].next_after(decision, self.current)
        # A successor that leaves before it is bought passes the place on.
        self.heirs[next((first for first, name in self.heirs.items() if name == leaver), leaver)] = heir
        return replace(decision, heir=heir)

    def instruct(self, batch, day):
        for decision in decisions.of_instructions(self.market, batch, self.current, day):
            self._record(decision)

    def places(self, listed):
        """A definition's {id: weight}, with successors in the places they took."""
        places = dict(listed)
        for each in self.decisions:
            if each.entrant and each.leaver in places:
                places[each.entrant] = places.pop(each.leaver) + places.get(each.entrant, 0)
        return places

    def fixed_weights(self, rules):
        return self.places({name: number(weight) for name, weight in rules["weighting"]["weights"].items()})

    def universe(self, rules, day):
        selection = rules.get("selection", {})
        universe = selection.get("universe", "all")
        if rules["weighting"]["scheme"] == "fixed":
            listed = self.fixed_weights(rules)
        elif universe == "members":
            listed = self._committee_list(selection, day)
        elif universe == "all":
            listed = [name for name in self.market.securities if self.market.history(name).count_by(day)]
        else:
            listed = self.places(dict.fromkeys(universe, ONE))
        return self.investable(listed, selection, day)

    def investable(self, listed, selection, day):
        alive = {name for name in listed if not self.market.is_gone(name, day)}
        unpriced = {name for name in alive if not self.market.history(name).count_by(day)}
        if unpriced and selection.get("if_unpriced") != "skip":
            raise Failure(f"{sorted(unpriced)} have no close by {day}")
        return sorted(alive - unpriced)

    def _committee_list(self, selection, day):
        listed_on, names = self._lists.latest(day)
        if names is None:
            if "launch_universe" not in selection:
                raise Failure(f"the committee has given no list by {day}")
            listed_on, names = date.min, set(selection["launch_universe"])
        for decision in self.decisions:
            if listed_on < decision.day <= day:
                names = decision.applied_to(names)
        return names
