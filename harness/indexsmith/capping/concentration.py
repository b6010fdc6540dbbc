"""The limit on the total of the names above a weight."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from indexsmith.capping.arithmetic import NOISE, ONE, ZERO, add_up, is_above
from indexsmith.capping.caps import Cap
from indexsmith.capping.large_names import choose_large_names
from indexsmith.capping.limits import Group, Limits


def is_breached(rule: Cap, weights: Sequence[Decimal]) -> bool:
    return add_up(weights[name] for name in rule.names if is_above(weights[name], rule.above)) > rule.limit + NOISE


def remedies(rule: Cap, limits: Limits, weights: Sequence[Decimal], uncapped: Sequence[Decimal]) -> Iterator[Limits]:
    """Tighter limits that meet the rule, best first. If none of them can hold, the rule cannot."""
    # Rounded, so that names at one limit tie.
    ranking = sorted(rule.names, key=lambda name: (-round(weights[name], 27), -uncapped[name], name))
    yield _walk_down(rule, limits, weights, ranking)

    # Settling first whether any choice can hold spares a hopeless case the trial of every count.
    any_choice = choose_large_names(rule, limits, ranking)
    if any_choice is None:
        return
    most = rule.limit + add_up(limits.ceilings[name] for name in set(range(len(weights))) - set(ranking))
    for count in range(len(ranking), -1, -1):
        if most >= ONE - NOISE:
            yield _share_total(rule, limits, ranking[:count])
        most += min(rule.above, limits.ceilings[ranking[count - 1]])
    yield _share_total(rule, limits, any_choice)


def _walk_down(rule: Cap, limits: Limits, weights: Sequence[Decimal], ranking: list[int]) -> Limits:
    tighter, room = limits.copy(), rule.limit
    for place, name in enumerate(ranking):
        if weights[name] > room + NOISE:
            tighter.cap([name], max(room, rule.above), rule.label)
            tighter.cap(ranking[place + 1 :], rule.above, rule.label)
            break
        tighter.cap([name], weights[name], rule.label)
        tighter.floors[name] = weights[name]
        room = max(room - weights[name], ZERO)
    return tighter


def _share_total(rule: Cap, limits: Limits, large: list[int]) -> Limits:
    tighter = limits.copy()
    tighter.groups.append(Group(rule.label, large, rule.limit))
    tighter.cap(set(rule.names) - set(large), rule.above, rule.label)
    return tighter
