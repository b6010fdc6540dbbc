"""The names and weights of a selection, as the decisions before its rebalance change them."""

from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from decimal import Decimal

from .arithmetic import ONE, Failure, normalised
from .caps import apply_caps
from .conditions import Judge
from .sizes import BY_FIELD, scheme_of, size_of, sizes_of


@dataclass
class Place:
    size: Decimal | None  # under the schemes that list their weights
    weight: Decimal  # the last that could be made


class Targets:
    def __init__(self, ranked, sizes, judge, notes, most=None, is_capped=True, ranking=None):
        """`sizes` are the listed weights, if the scheme has them; they may name more than were chosen."""
        self.judge, self.notes, self.most, self.is_capped = judge, notes, most, is_capped
        self.chosen, self.has_sizes = list(ranked), sizes is not None
        self.brought_in = {}  # name: the date of its instruction
        self.ranking = ranking  # from which an exit's place is filled
        self.total_size = None  # at the last weighting, if that measured the sizes
        self.weights = self._weigh(sizes, self.chosen, judge.measures)
        # A reweighting to fixed weights has none for a member that is not on their list.
        self.chosen = [name for name in ranked if name in self.weights]
        self.one_nth = ONE / len(self.chosen)
        self.ever_placed = set(self.chosen)
        # A place outlasts its name, as a successor may yet take it.
        self.places = {
            name: Place(sizes and sizes[name], self.weights.get(name, self.one_nth)) for name in sizes or ranked
        }

    @property
    def names(self):
        room = None if self.most is None else max(0, self.most - len(self.brought_in))
        return [*self.chosen[:room], *self.brought_in]

    def with_successor(self, decision):
        """The decision as these targets take it: they fill the place of an exit on their own."""
        if decision.left_on is None or self.ranking is None or decision.leaver not in self.names:
            return decision
        successor = self.ranking.next_after(decision, self.ever_placed)
        return replace(decision, entrant=successor, instructed_on=self.judge.measures.day, by_size=True)

    def foresee(self, decisions):
        """(the names after the decisions, the leavers whose shares a successor by rank then takes)."""
        ahead, succeeded = copy(self), set()
        ahead.brought_in, ahead.places = dict(self.brought_in), dict(self.places)
        for decision in map(ahead.with_successor, decisions):
            if ahead.decide(decision) and decision.left_on and scheme_of(self.judge.measures) not in BY_FIELD:
                succeeded.add(decision.leaver)
        return ahead.names, succeeded

    def weight_by_size(self, decision, day):
        """After the fixing day; None if the entrant does not come at its size."""
        if not decision.by_size or scheme_of(self.judge.measures) not in BY_FIELD:
            return None
        size = size_of(decision.entrant, self.judge.measures.on(day))
        return size / self.total_size if size and self.total_size else self.one_nth

    def decide(self, decision):
        """Returns whether that brought a name in."""
        self.chosen = [name for name in self.chosen if name != decision.leaver]
        self.brought_in.pop(decision.leaver, None)
        if decision.entrant is None or decision.entrant in (*self.chosen, *self.brought_in):
            return False
        weight = decision.advised or self.one_nth
        self.places[decision.entrant] = self.places.pop(decision.leaver, Place(weight, weight))
        self.brought_in[decision.entrant] = decision.instructed_on
        self.ever_placed = self.ever_placed | {decision.entrant}
        return True

    def weigh_again(self):
        with suppress(Failure):
            self._weigh_places(self.judge.measures.reading(self.brought_in))
        self.weights = normalised({name: self.places[name].weight for name in self.names}) if self.names else {}

    def compare_on_fixing_day(self, day):
        """Returns that day's measures; None if the weights of the selection day stand."""
        if not self.is_capped or self.judge.rules["weighting"].get("read_on") != "fixing_day":
            return None
        measures = self.judge.measures.on(day)
        measures.compare(self.judge.measures.peers.names)
        return measures

    def read_on_fixing_day(self, day):
        if measures := self.compare_on_fixing_day(day):
            self.weights = self._weigh_places(measures)

    def _weigh_places(self, measures):
        sizes = {name: self.places[name].size for name in self.names} if self.has_sizes else None
        weights = self._weigh(sizes, self.names, measures)
        for name, weight in weights.items():
            self.places[name].weight = weight
        return weights

    def _weigh(self, listed, names, measures):
        sizes = (
            sizes_of(names, measures) if listed is None else {name: listed[name] for name in names if name in listed}
        )
        if not self.is_capped:
            return normalised(sizes)
        weights = apply_caps(normalised(sizes), Judge(measures, self.judge.members), self.notes)
        self.total_size = sum(sizes.values()) if listed is None else None
        return weights
