"""Sharing a total pro rata, within each name's floor and ceiling."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from indexsmith.capping.arithmetic import add_up


def share_out(
    total: Decimal,
    names: Iterable[int],
    sizes: Sequence[Decimal],
    floors: Sequence[Decimal],
    ceilings: Sequence[Decimal],
) -> dict[int, Decimal]:
    """Each name's positive size times one factor, clipped, adding up to the total or as near as the bounds allow."""
    weights: dict[int, Decimal] = {}
    free = list(names)
    while free:
        factor = total / add_up([sizes[name] for name in free])
        trial = {name: sizes[name] * factor for name in free}
        over = [name for name in free if trial[name] > ceilings[name]]
        under = [name for name in free if trial[name] < floors[name]]
        if not over and not under:
            return weights | trial
        # The larger breach tells which way the factor must move, so the names on that side stay at their bounds.
        excess = add_up(trial[name] - ceilings[name] for name in over)
        shortfall = add_up(floors[name] - trial[name] for name in under)
        bound, bounds = (over, ceilings) if excess > shortfall else (under, floors)
        for name in bound:
            weights[name] = bounds[name]
            total -= bounds[name]
        free = [name for name in free if name not in weights]
    return weights
