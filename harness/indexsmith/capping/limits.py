"""Every cap but a concentration rule comes down to a floor and a ceiling for each name, and totals for groups."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from indexsmith.capping.arithmetic import NOISE, ONE, ZERO, add_up
from indexsmith.capping.caps import Cap


class Group(NamedTuple):
    label: str
    names: Sequence[int]
    total: Decimal

    def room(self, weights: Sequence[Decimal]) -> Decimal:
        return self.total - add_up([weights[name] for name in self.names])


class Limits:
    def __init__(self, count: int, caps: Iterable[Cap]) -> None:
        self.floors = [ZERO] * count
        self.ceilings = [ONE] * count
        self.floor_labels: dict[int, str] = {}
        self.ceiling_labels: dict[int, str] = {}
        self.groups: list[Group] = []
        for cap in caps:
            if cap.own_limits:
                for name, limit in cap.own_limits.items():
                    self.cap([name], cap.limit * limit, cap.label)
            elif cap.kind == "max":
                self.cap(cap.names, cap.limit, cap.label)
            elif cap.kind == "min":
                self.floor(cap.names, cap.limit, cap.label)
            elif cap.kind == "total":
                for key, names in cap.groups.items():
                    label = f"{cap.label}: {key}" if key else cap.label
                    if cap.limit:
                        self.groups.append(Group(label, names, cap.limit))
                    else:
                        self.cap(names, ZERO, label)

    def cap(self, names: Iterable[int], ceiling: Decimal, label: str) -> None:
        for name in names:
            if ceiling < self.ceilings[name] - NOISE:
                self.ceilings[name], self.ceiling_labels[name] = ceiling, label

    def floor(self, names: Iterable[int], floor: Decimal, label: str) -> None:
        for name in names:
            if floor > self.floors[name] + NOISE:
                self.floors[name], self.floor_labels[name] = floor, label

    def hold(self, name: int, weight: Decimal, label: str) -> None:
        self.cap([name], weight, label)
        self.floors[name] = weight

    def copy(self) -> "Limits":
        twin = Limits(0, ())
        vars(twin).update({key: value.copy() for key, value in vars(self).items()})
        return twin

    def groups_of_names(self) -> list[tuple[int, ...]]:
        """For each name, the positions of the groups it is in."""
        positions: list[tuple[int, ...]] = [()] * len(self.floors)
        for position, group in enumerate(self.groups):
            for name in group.names:
                positions[name] += (position,)
        return positions

    def bound_by(self, weights: Sequence[Decimal]) -> dict[int, str]:
        """The limit each name stands at: its own ceiling, else its own floor, else its smallest full group."""
        labels: dict[int, str] = {}
        for group in sorted(self.groups, key=lambda group: len(group.names)):
            if group.room(weights) <= NOISE:
                labels = dict.fromkeys(group.names, group.label) | labels
        for bounds, bound_labels in ((self.floors, self.floor_labels), (self.ceilings, self.ceiling_labels)):
            labels |= {
                name: label for name, label in bound_labels.items() if abs(weights[name] - bounds[name]) <= NOISE
            }
        return labels


def are_nested(groups: Iterable[Group]) -> bool:
    """Whether any two groups are disjoint or one holds the other."""
    innermost: dict[int, int] = {}
    for position, group in enumerate(sorted(groups, key=lambda group: -len(group.names))):
        if len({innermost.get(name) for name in group.names}) > 1:
            return False
        innermost.update(dict.fromkeys(group.names, position))
    return True
