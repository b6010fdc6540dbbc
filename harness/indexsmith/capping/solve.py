"""The one set of weights that is pro rata within floors, ceilings and group totals."""

from collections.abc import Sequence
from decimal import Decimal

from indexsmith.capping.arithmetic import NOISE, ONE
from indexsmith.capping.feasibility import can_hold
from indexsmith.capping.limits import Group, Limits, are_nested
from indexsmith.capping.overlap import solve_overlapping
from indexsmith.capping.pro_rata import share_out


def solve(uncapped: Sequence[Decimal], limits: Limits) -> list[Decimal] | None:
    """None if the limits cannot hold."""
    if not can_hold(limits):
        return None
    # Most groups never fill up. Leaving them out until they do usually avoids overlaps, which need iteration.
    watched: list[Group] = []
    while are_nested(watched):
        weights = _solve_nested(uncapped, limits, watched)
        breached = [group for group in limits.groups if group not in watched and group.room(weights) < -NOISE]
        if not breached:
            return weights
        watched += breached
    return solve_overlapping(uncapped, limits)


def _solve_nested(uncapped: Sequence[Decimal], limits: Limits, groups: list[Group]) -> list[Decimal]:
    """From the inside out: what a name has when its group is full is the most it can have."""
    ceilings = limits.ceilings.copy()
    for group in sorted(groups, key=lambda group: len(group.names)):
        for name, weight in share_out(group.total, group.names, uncapped, limits.floors, ceilings).items():
            ceilings[name] = weight
    names = range(len(uncapped))
    weights = share_out(ONE, names, uncapped, limits.floors, ceilings)
    return [weights[name] for name in names]
