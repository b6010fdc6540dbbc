"""The general solution for a limit on the k largest names, where its simple remedies fail.

A linear programme says whether the limit can hold. It does if every k names stay within the total, so each set that
breaches it becomes a group, until none does. Only one set of weights is pro rata within all such groups.
"""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate

from indexsmith.capping.arithmetic import NOISE, ONE, ZERO, add_up
from indexsmith.capping.caps import Cap
from indexsmith.capping.feasibility import least_weights
from indexsmith.capping.large_names import choose_large_names
from indexsmith.capping.limits import Group, Limits
from indexsmith.capping.packing import Item, pack
from indexsmith.capping.solve import solve

Solution = tuple[list[Decimal], Limits]

# Where many names tie for the last large place, the groups are many, and each makes the next round slower.
_MOST_ROUNDS = 30


def meet_largest(uncapped: Sequence[Decimal], rule: Cap, limits: Limits, ranking: list[int]) -> Solution | None:
    """None only if no weights meet the limits. The first names of the ranking that can may exceed `others_max`."""
    kinds = list(zip(limits.groups_of_names(), limits.floors, strict=True))
    branches: list[tuple[list[int], Limits]] = [([], limits)]
    while branches:
        large, tighter = branches.pop()
        undecided = [name for name in ranking if name not in large and tighter.ceilings[name] > rule.others_max + NOISE]
        if len(large) == rule.largest:
            tighter, undecided = _capped(rule, tighter, undecided), []
        if choose_large_names(rule, tighter, ranking) is None or not (fitting := _fitting_weights(rule, tighter)):
            continue
        if not undecided:
            return _nearest(uncapped, rule, tighter) or _around(fitting, uncapped, rule, tighter, ranking)
        # If this one cannot be large, nor can one that differs from it only by a lower ceiling.
        name, ceilings = undecided[0], tighter.ceilings
        peers = [other for other in undecided if kinds[other] == kinds[name] and ceilings[other] <= ceilings[name]]
        branches += [(large, _capped(rule, tighter, peers)), ([*large, name], tighter)]
    return None


def _capped(rule: Cap, limits: Limits, names: list[int]) -> Limits:
    tighter = limits.copy()
    tighter.cap(names, rule.others_max, rule.label)
    return tighter


def _fitting_weights(rule: Cap, limits: Limits) -> list[Decimal] | None:
    """Some weights within the limits and the total, found by fitting in as much as possible and scaling that back.

    The k largest total k times a threshold and all excesses over it, at the threshold that makes this least. The
    threshold starts at the k-th largest floor. A name above that counts as its floor, plus what it or the threshold
    rises beyond. Names with the same limits stand in for each other, and share two items: a weight and an excess.
    """
    least = least_weights(limits)
    top = sorted(least, reverse=True)[: rule.largest]
    if add_up(top) > rule.limit + NOISE:
        return None
    kinds = list(zip(limits.groups_of_names(), least, limits.ceilings, strict=True))
    counts = {kind: Decimal(count) for kind, count in Counter(kinds).items()}
    total_room = len(limits.groups)
    rooms = [*(group.room(least) for group in limits.groups), rule.limit - add_up(top)]
    threshold = Item(ONE, {total_room: Decimal(top.count(top[-1]))}, ZERO)
    weights, excesses = [], []
    for (groups, floor, ceiling), count in counts.items():
        own_room = len(rooms)
        weights.append(Item(ceiling - floor, dict.fromkeys(groups, count) | {own_room: ONE}, count))
        excesses.append(Item(ONE, {total_room: count, own_room: -ONE}, ZERO))
        if floor > top[-1]:
            rooms += [ZERO, floor - top[-1]]
            threshold.uses[own_room + 1], excesses[-1].uses[own_room + 1] = ONE, -ONE
        else:
            rooms.append(top[-1] - floor)
            threshold.uses[own_room] = -ONE
    added = dict(zip(counts, pack([*weights, *excesses, threshold], rooms), strict=False))
    needed, fitted = ONE - add_up(least), add_up(added[kind] for kind in kinds)
    if fitted < needed - NOISE:
        return None
    return [floor + added[kind] * needed / max(fitted, NOISE) for floor, kind in zip(least, kinds, strict=True)]


def _nearest(uncapped: Sequence[Decimal], rule: Cap, limits: Limits) -> Solution | None:
    """None if it takes too many rounds."""
    tighter = limits.copy()
    shares = {count: rule.limit * count / rule.largest for count in range(rule.largest, len(uncapped) + 1)}
    for _ in range(_MOST_ROUNDS):
        if (weights := solve(uncapped, tighter)) is None:
            return None
        if rule.measure(weights) <= rule.limit + NOISE:
            for group in tighter.groups[len(limits.groups) :]:
                for name in group.names if group.room(weights) <= NOISE else ():
                    tighter.cap([name], weights[name], rule.label)
            return weights, tighter
        # More than k names can have only their share of the total too, and one such group stands for many of k.
        ranking = sorted(rule.names, key=lambda name: (-round(weights[name], 27), name))
        totals = [ZERO, *accumulate(weights[name] for name in ranking)]
        _, count = max((totals[count] - share, count) for count, share in shares.items())
        tighter.groups.append(Group(rule.label, sorted(ranking[:count]), shares[count]))
    return None


def _around(
    fitting: list[Decimal], uncapped: Sequence[Decimal], rule: Cap, limits: Limits, ranking: list[int]
) -> Solution | None:
    """Pro rata, with the largest of the fitting weights sharing the total, and the least of them as a line between."""
    ranking = sorted(ranking, key=lambda name: -round(fitting[name], 27))
    large, tighter = ranking[: rule.largest], limits.copy()
    tighter.groups.append(Group(rule.label, large, rule.limit))
    tighter.floor(large, fitting[large[-1]], rule.label)
    tighter.cap(ranking[rule.largest :], fitting[large[-1]], rule.label)
    weights = solve(uncapped, tighter)
    return (weights, tighter) if weights else None
