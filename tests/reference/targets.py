"""The names and weights of a selection, as the decisions before its rebalance change them."""

from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from .arithmetic import ONE, Failure, normalised
from .conditions import Judge
from .selection import weigh


@dataclass
class Place:
    size: Decimal | None  # under the schemes that list their weights
    weight: Decimal  # the last that could be made


class Targets:
    def __init__(self, ranked, sizes, judge, notes, most=None, is_capped=True):
        """`sizes` are the listed weights, if the scheme has them; they may name more than were chosen."""
        self.judge, self.notes, self.most, self.is_capped = judge, notes, most, is_capped
        self.chosen, self.has_sizes = list(ranked), sizes is not None
        self.brought_in = {}  # name: the date of its instruction
        self.weights = self._weigh(sizes, self.chosen)
        # A reweighting to fixed weights has none for a member that is not on their list.
        self.chosen = [name for name in ranked if name in self.weights]
        self.one_nth = ONE / len(self.chosen)
        # A place outlasts its name, as a successor may yet take it.
        self.places = {
            name: Place(sizes and sizes[name], self.weights.get(name, self.one_nth)) for name in sizes or ranked
        }

    @property
    def names(self):
        room = None if self.most is None else max(0, self.most - len(self.brought_in))
        return [*self.chosen[:room], *self.brought_in]

    def decide(self, decision):
        """Returns whether that brought a name in."""
        self.chosen = [name for name in self.chosen if name != decision.leaver]
        self.brought_in.pop(decision.leaver, None)
        if decision.entrant is None or decision.entrant in (*self.chosen, *self.brought_in):
            return False
        weight = decision.advised or self.one_nth
        self.places[decision.entrant] = self.places.pop(decision.leaver, Place(weight, weight))
        self.brought_in[decision.entrant] = decision.instructed_on
        return True

    def weigh_again(self):
        places = {name: self.places[name] for name in self.names}
        with suppress(Failure):
            sizes = {name: place.size for name, place in places.items()} if self.has_sizes else None
            for name, weight in self._weigh(sizes, self.names).items():
                places[name].weight = weight
        self.weights = normalised({name: place.weight for name, place in places.items()}) if places else {}

    def _weigh(self, sizes, names):
        if not self.is_capped:
            return normalised({name: sizes[name] for name in names})
        judge = Judge(self.judge.measures.reading(self.brought_in), self.judge.members)
        return weigh(names, sizes, judge, self.notes)
