"""Spreads weight pro rata within bounds on names and totals on groups."""

from dataclasses import dataclass, replace
from decimal import Decimal

import numpy
from scipy.optimize import Bounds, LinearConstraint, milp

from .arithmetic import INFINITY, ONE, ZERO, exceeds

CONVERGED = Decimal("1e-45")
MAX_SWEEPS = 20_000


class NotConverged(ArithmeticError):
    """The caps can hold, but only just, and the sweeps creep towards their weights."""


@dataclass(frozen=True)
class Limits:
    low: dict
    high: dict
    layers: tuple = ()  # each a list of (names, total); the groups of one layer do not overlap

    def clip(self, name, weight):
        return max(self.low[name], min(self.high[name], weight))

    def capped(self, names, ceiling):
        return replace(self, high=self.high | {name: min(self.high[name], ceiling) for name in names})

    def holding(self, weights):
        return replace(self, low=self.low | weights, high=self.high | weights)

    def with_groups(self, groups):
        return replace(self, layers=(*self.layers, groups))


def factor_for(sizes, limits, amount):
    """The least factor at which the clipped sizes add up to the amount; infinite if they never do."""
    # The sum is piecewise linear in the factor: a name starts to grow at its minimum and stops at its maximum.
    kinks = [(limits.low[name] / size, size) for name, size in sizes.items() if size]
    kinks += [(limits.high[name] / size, -size) for name, size in sizes.items() if size]
    factor, slope, total = ZERO, ZERO, sum(limits.low[name] for name in sizes)
    for kink, change in sorted(kinks):
        reached = total + slope * (kink - factor)
        if not exceeds(amount, reached):
            return min(kink, factor + (amount - total) / slope) if exceeds(amount, total) else kink
        factor, slope, total = kink, slope + change, reached
    return INFINITY


def spread(sizes, limits, amount):
    """(weights, factor) that add up to the amount within the bounds on names; None if none do."""
    factor = factor_for(sizes, limits, amount)
    if factor == INFINITY or exceeds(sum(limits.low[name] for name in sizes), amount):
        return None
    return {name: limits.clip(name, size * factor) for name, size in sizes.items()}, factor


def _solve_layer(sizes, limits, groups):
    """(weights, each name's group factor). A group's total is a ceiling on each of its names."""
    ceilings = {}
    for names, total in groups:
        if exceeds(sum(limits.low[name] for name in names), total):
            return None
        factor = factor_for({name: sizes[name] for name in names}, limits, total)
        if factor < INFINITY:
            ceilings |= dict.fromkeys(names, factor)
    high = {name: limits.clip(name, sizes[name] * factor) for name, factor in ceilings.items()}
    solved = spread(sizes, replace(limits, high=limits.high | high), ONE)
    if solved is None:
        return None
    weights, common = solved
    return weights, {name: factor / common for name, factor in ceilings.items() if factor < common}


def solve(sizes, limits):
    """The weights of the documented form, or None if the limits cannot hold.

    One layer is solved outright. Several take turns, each on the others' group factors, until they agree.
    """
    if any(exceeds(limits.low[name], limits.high[name]) for name in sizes):
        return None
    layers = limits.layers or ([],)
    if len(layers) > 1 and names_allowed_above(limits, ONE, ONE) is None:
        return None
    factors = [{} for _ in layers]
    for _ in range(MAX_SWEEPS):
        answers = []
        for turn, groups in enumerate(layers):
            shrunk = dict(sizes)
            for other in factors[:turn] + factors[turn + 1 :]:
                shrunk |= {name: shrunk[name] * factor for name, factor in other.items()}
            solved = _solve_layer(shrunk, limits, groups)
            if solved is None:
                return None
            answers.append(solved[0])
            factors[turn] = solved[1]
        if all(abs(answer[name] - answers[0][name]) < CONVERGED for answer in answers for name in sizes):
            return answers[-1]
    raise NotConverged("the caps can hold, yet their weights did not converge")


def names_allowed_above(limits, above, total):
    """Some names that may pass `above` and share `total` while all limits hold; None if there are none.

    This answers yes or no, in doubles. No weight comes from it.
    """
    names = sorted(limits.low)
    count = len(names)
    # A name's weight is a small part or a large part, and a switch says which.
    one, none = numpy.eye(count), numpy.zeros((count, count))
    weight = numpy.hstack([one, one, none])
    rows = [
        LinearConstraint(weight, [float(limits.low[n]) for n in names], [float(limits.high[n]) for n in names]),
        LinearConstraint(weight.sum(axis=0), 1, 1),
        LinearConstraint(numpy.hstack([one, none, float(above) * one]), ub=float(above)),
        LinearConstraint(numpy.hstack([none, one, -one]), ub=0),
        LinearConstraint(numpy.hstack([none, one, none]).sum(axis=0), ub=float(total)),
    ]
    for group, limit in (group for layer in limits.layers for group in layer):
        rows.append(LinearConstraint(numpy.array([name in group for name in names]) @ weight, ub=float(limit)))
    switches = [0] * 2 * count + [above < 1] * count
    result = milp(numpy.zeros(3 * count), constraints=rows, integrality=switches, bounds=Bounds(0, 1))
    return {name for name, on in zip(names, result.x[2 * count :], strict=True) if on > 0.5} if result.success else None
