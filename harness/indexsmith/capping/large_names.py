"""Whether any choice of large names lets a concentration rule hold: a search by branch and bound.

A large name counts its first `others_max` of weight towards the total, and then its excess. So with k of them, at most
k names have an excess and the excesses share total − k × others_max. For each k that is a packing problem, in which a
name that takes part of its possible excess is charged that part of a place until the search decides on it.
"""

from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from indexsmith.capping.arithmetic import NOISE, ONE, add_up
from indexsmith.capping.caps import Cap
from indexsmith.capping.feasibility import can_hold, least_weights
from indexsmith.capping.limits import Limits
from indexsmith.capping.packing import Item, pack


class _Candidate(NamedTuple):
    name: int
    groups: tuple[int, ...]
    excess: Decimal


def choose_large_names(rule: Cap, limits: Limits, ranking: list[int]) -> list[int] | None:
    """Names that can share the total while the others stay within their max. None if there are none."""
    if not can_hold(limits):
        return None
    least, groups = least_weights(limits), limits.groups_of_names()
    needed = ONE - add_up(least)
    forced = [name for name in ranking if least[name] > rule.others_max]
    optional = [name for name in ranking if least[name] <= rule.others_max]
    rooms = [group.room(least) for group in limits.groups]
    total_room, places_room = len(rooms), len(rooms) + 1

    # What fits with no further large name, by the rooms that it uses.
    small = limits.copy()
    small.cap(optional, rule.others_max, rule.label)
    cells: dict[tuple[int, ...], Decimal] = defaultdict(Decimal)
    for name, ceiling in enumerate(small.ceilings):
        cells[(*groups[name], total_room) if name in forced else groups[name]] += ceiling - least[name]
    base = [Item(size, dict.fromkeys(cell, ONE)) for cell, size in cells.items()]
    candidates = _candidates(rule, limits, optional, cells, rooms)
    base_fit = add_up(pack(base, [*rooms, rule.limit]))

    def search(places: int, room: Decimal) -> list[int] | None:
        branches: list[tuple[list[_Candidate], list[_Candidate]]] = [([], candidates)]
        while branches:
            chosen, undecided = branches.pop()
            if len(chosen) > places:
                continue
            items = [Item(each.excess, dict.fromkeys((*each.groups, total_room), ONE)) for each in chosen + undecided]
            for item in items[len(chosen) :]:
                item.uses[places_room] = ONE / item.size
            amounts = pack(base + items, [*rooms, room, Decimal(places - len(chosen))])
            if add_up(amounts) < needed - NOISE:
                continue
            taken = zip(undecided, amounts[len(base) + len(chosen) :], strict=True)
            used = {each: amount / each.excess for each, amount in taken if amount}
            if len(chosen) + len(used) <= places:
                return [each.name for each in (*chosen, *used)]
            # Among names in the same groups, one is large only if all before it are.
            split = min(used, key=lambda each: abs(2 * used[each] - 1))
            peers = [each for each in undecided if each.groups == split.groups]
            at = peers.index(split)
            branches.append((chosen, [each for each in undecided if each not in peers[at:]]))
            branches.append((chosen + peers[: at + 1], [each for each in undecided if each not in peers[: at + 1]]))
        return None

    excesses = sorted((each.excess for each in candidates), reverse=True)
    for places in range(len(candidates) + 1):
        room = rule.limit - add_up(least[name] for name in forced) - places * rule.others_max
        if room < 0 or 0 < rule.largest < len(forced) + places or base_fit + room < needed - NOISE:
            break
        if base_fit + add_up(excesses[:places]) >= needed - NOISE and (large := search(places, room)) is not None:
            return forced + large
    return None


def _candidates(
    rule: Cap, limits: Limits, names: list[int], cells: dict[tuple[int, ...], Decimal], rooms: list[Decimal]
) -> list[_Candidate]:
    """The names worth making large, and the most excess each can take.

    Names in the same groups can trade weight, so none needs an excess until all of them are full without one, and
    then those with the highest ceilings go first.
    """
    groups = limits.groups_of_names()
    left = {
        cell: min([rule.limit, *(rooms[group] - cells[cell] for group in cell)]) for cell in {groups[n] for n in names}
    }
    candidates = []
    for name in sorted(names, key=lambda name: -limits.ceilings[name]):
        excess = min(limits.ceilings[name] - rule.others_max, left[groups[name]])
        if excess > NOISE:
            candidates.append(_Candidate(name, groups[name], excess))
            left[groups[name]] -= excess
    return candidates
