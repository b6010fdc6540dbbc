"""Pro rata weights when full groups overlap. The factors can be irrational, so Newton's method finds them.

The weights are those nearest the uncapped ones in relative entropy. The logarithms of the factors maximise that
problem's dual, which is concave and whose slope for each group is the room left in it. Group 0 is the whole index.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from math import prod
from typing import NamedTuple

from indexsmith.capping.arithmetic import NOISE, ONE, ZERO, add_up
from indexsmith.capping.limits import Group, Limits
from indexsmith.capping.records import CappingError

_MAX_STEPS = 1000
_LONGEST_STEP = 20
_SETTLED = NOISE / 10**6


class _Point(NamedTuple):
    logs: list[Decimal]
    weights: list[Decimal]
    rooms: list[Decimal]
    free: dict[tuple[int, ...], Decimal]
    """The weight that is at no floor or ceiling, by the groups it is in."""


def solve_overlapping(uncapped: Sequence[Decimal], limits: Limits) -> list[Decimal]:
    """The limits must be able to hold."""
    groups = [Group("", range(len(uncapped)), ONE), *limits.groups]
    cells = [(0, *(position + 1 for position in positions)) for positions in limits.groups_of_names()]

    def evaluate(logs: list[Decimal]) -> _Point:
        factors = [log.exp() for log in logs]
        cell_factors = {cell: prod(factors[group] for group in cell) for cell in set(cells)}
        weights, free = [], dict.fromkeys(cells, ZERO)
        for size, cell, floor, ceiling in zip(uncapped, cells, limits.floors, limits.ceilings, strict=True):
            weight = size * cell_factors[cell]
            if floor < weight < ceiling:
                free[cell] += weight
            else:
                weight = floor if weight <= floor else ceiling
            weights.append(weight)
        return _Point(logs, weights, [group.room(weights) for group in groups], free)

    point, close_steps = evaluate([ZERO] * len(groups)), 0
    for _ in range(_MAX_STEPS):
        full = [group for group, room in enumerate(point.rooms) if not group or point.logs[group] or room < 0]
        gap = max(abs(point.rooms[group]) for group in full)
        # Names held at weights from an earlier solution carry its error, so the gap may stop short of settled.
        close_steps += gap < NOISE
        if gap < _SETTLED or (gap < NOISE and close_steps > 5):
            return point.weights
        point = _advance(point, _direction(point, full, gap), gap, evaluate)
    raise CappingError("the weights of overlapping groups did not settle")


def _direction(point: _Point, full: list[int], gap: Decimal) -> dict[int, Decimal]:
    """Newton's step. Tight limits make its equations singular, so they are damped, less as the gap closes."""
    while True:
        column = {group: at for at, group in enumerate(full)}
        rows = [[gap / 10 if other == group else ZERO for other in full] + [point.rooms[group]] for group in full]
        for cell, weight in point.free.items():
            places = [column[group] for group in cell if group in column]
            for row in places:
                for place in places:
                    rows[row][place] += weight
        direction = dict(zip(full, _solve_linear(rows), strict=True))
        # A group's factor may not pass one.
        full = [group for group in full if not group or point.logs[group] or direction[group] <= 0]
        if len(full) == len(direction):
            return direction


def _solve_linear(rows: list[list[Decimal]]) -> list[Decimal]:
    """Gauss-Jordan elimination; a positive definite matrix needs no pivoting."""
    for at, pivot in enumerate(rows):
        for row in rows:
            if row is not pivot and row[at]:
                times = row[at] / pivot[at]
                row[at:] = [entry - times * other for entry, other in zip(row[at:], pivot[at:], strict=True)]
    return [row[-1] / row[at] for at, row in enumerate(rows)]


def _advance(
    start: _Point, direction: dict[int, Decimal], gap: Decimal, evaluate: Callable[[list[Decimal]], _Point]
) -> _Point:
    """Moves to about where the dual stops rising, or to where a group's factor is back at one."""

    def slope(point: _Point) -> Decimal:
        return add_up(point.rooms[group] * move for group, move in direction.items())

    released_at = {group: -start.logs[group] / move for group, move in direction.items() if group and move > 0}
    longest = min([_LONGEST_STEP / max(map(abs, direction.values())), *released_at.values()])
    rise = slope(start)
    # Newton's step overshoots a little even where all is smooth. More than that, and it has passed a floor or ceiling.
    overshoot = rise * min(gap.sqrt(), Decimal("0.1"))
    short, long, length = ZERO, None, min(ONE, longest)
    for _ in range(_MAX_STEPS):
        logs = [log + length * direction.get(group, ZERO) for group, log in enumerate(start.logs)]
        point = evaluate([ZERO if released_at.get(group) == length else log for group, log in enumerate(logs)])
        if slope(point) < -overshoot:
            long = length
        elif slope(point) > rise / 2 and length < longest:
            short = length
        else:
            break
        length = min(4 * length, longest) if long is None else (short + long) / 2
    return point
