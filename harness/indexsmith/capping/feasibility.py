"""Whether floors, ceilings and group totals can hold together."""

from collections import defaultdict
from decimal import Decimal

from indexsmith.capping.arithmetic import NOISE, ONE, SLIVER, ZERO, add_up
from indexsmith.capping.limits import Limits, are_nested
from indexsmith.capping.packing import Item, pack


def least_weights(limits: Limits) -> list[Decimal]:
    """Every member must be held, unless a total of zero shuts it out."""
    return [
        floor or (SLIVER if ceiling else ZERO) for floor, ceiling in zip(limits.floors, limits.ceilings, strict=True)
    ]


def can_hold(limits: Limits) -> bool:
    least = least_weights(limits)
    needed = ONE - add_up(least)
    rooms = [group.room(least) for group in limits.groups]
    spans = [ceiling - floor for floor, ceiling in zip(least, limits.ceilings, strict=True)]
    if min(needed, *rooms, *spans, add_up(spans) - needed) < -NOISE:
        return False

    # Names in the same groups can stand in for each other, so only their sum matters.
    cells: dict[tuple[int, ...], Decimal] = defaultdict(Decimal)
    for groups, span in zip(limits.groups_of_names(), spans, strict=True):
        cells[groups] += span
    if _first_fit(cells, rooms) >= needed - NOISE:
        return True
    if are_nested(limits.groups):
        return False
    items = [Item(span, dict.fromkeys(groups, ONE)) for groups, span in cells.items()]
    return add_up(pack(items, rooms)) >= needed - NOISE


def _first_fit(cells: dict[tuple[int, ...], Decimal], rooms: list[Decimal]) -> Decimal:
    """What fits when each cell in turn takes all it can. With nested groups no other order fits more."""
    rooms, placed = rooms.copy(), ZERO
    for groups in sorted(cells, key=len):
        amount = min([cells[groups], *(rooms[group] for group in groups)])
        placed += amount
        for group in groups:
            rooms[group] -= amount
    return placed
