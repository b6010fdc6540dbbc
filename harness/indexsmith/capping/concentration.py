"""Concentration rules: a limit on the total of the names above a weight, or of the largest names."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from indexsmith.capping.arithmetic import NOISE, ONE, ZERO, add_up, is_above
from indexsmith.capping.caps import Cap
from indexsmith.capping.large_names import choose_large_names
from indexsmith.capping.largest import meet_largest
from indexsmith.capping.limits import Group, Limits
from indexsmith.capping.pro_rata import share_out
from indexsmith.capping.solve import solve


def concentration_rule(caps: Sequence[Cap]) -> Cap | None:
    """A definition has at most one."""
    return next((cap for cap in caps if cap.kind in ("concentration", "largest")), None)


def meet(uncapped: Sequence[Decimal], caps: Sequence[Cap]) -> tuple[list[Decimal], Limits] | None:
    """Weights that meet all the caps, and the limits that gave them."""
    limits, rule = Limits(len(uncapped), caps), concentration_rule(caps)
    weights = solve(uncapped, limits)
    if weights is None:
        return None
    if rule is None or not _acts(rule, weights):
        return weights, limits
    # Rounded, so that names at one limit tie.
    ranking = sorted(rule.names, key=lambda name: (-round(weights[name], 27), -uncapped[name], name))
    remedies = _largest_remedies if rule.kind == "largest" else _above_remedies
    for tighter in remedies(rule, limits, weights, ranking):
        if remedied := solve(uncapped, tighter):
            return remedied, tighter
    return meet_largest(uncapped, rule, limits, ranking) if rule.kind == "largest" else None


def _passes_total(rule: Cap, weights: Sequence[Decimal]) -> bool:
    return rule.measure(weights) > rule.limit + NOISE


def _acts(rule: Cap, weights: Sequence[Decimal]) -> bool:
    others = (weights[name] for name in rule.names if not is_above(weights[name], rule.above))
    return _passes_total(rule, weights) or any(is_above(weight, rule.others_max) for weight in others)


def _above_remedies(rule: Cap, limits: Limits, weights: Sequence[Decimal], ranking: list[int]) -> Iterator[Limits]:
    """Tighter limits that meet the rule, best first. If none of them can hold, the rule cannot."""
    if _passes_total(rule, weights):
        yield _walk_down(rule, limits, weights, ranking)
    else:
        yield _share_total(rule, limits, [name for name in ranking if is_above(weights[name], rule.above)])

    # Settling first whether any choice can hold spares a hopeless case the trial of every count.
    any_choice = choose_large_names(rule, limits, ranking)
    if any_choice is None:
        return
    most = rule.limit + add_up(limits.ceilings[name] for name in set(range(len(weights))) - set(ranking))
    for count in range(len(ranking), -1, -1):
        if most >= ONE - NOISE:
            yield _share_total(rule, limits, ranking[:count])
        most += min(rule.others_max, limits.ceilings[ranking[count - 1]])
    yield _share_total(rule, limits, any_choice)


def _walk_down(rule: Cap, limits: Limits, weights: Sequence[Decimal], ranking: list[int]) -> Limits:
    tighter, room = limits.copy(), rule.limit
    for place, name in enumerate(ranking):
        if weights[name] > room + NOISE:
            tighter.cap([name], room if room > rule.above + NOISE else rule.others_max, rule.label)
            tighter.cap(ranking[place + 1 :], rule.others_max, rule.label)
            break
        tighter.hold(name, weights[name], rule.label)
        room = max(room - weights[name], ZERO)
    return tighter


def _share_total(rule: Cap, limits: Limits, large: list[int]) -> Limits:
    tighter = limits.copy()
    tighter.groups.append(Group(rule.label, large, rule.limit))
    tighter.cap(set(rule.names) - set(large), rule.others_max, rule.label)
    return tighter


def _largest_remedies(rule: Cap, limits: Limits, weights: Sequence[Decimal], ranking: list[int]) -> Iterator[Limits]:
    """Tighter limits that meet the rule, best first. Where limits differ by name, all may fail though it could hold."""
    large, others = ranking[: rule.largest], ranking[rule.largest :]
    if not any(weights[name] for name in others):
        return
    # Below the others' average, the smallest large name leaves them too little room.
    for least in (ZERO, (ONE - rule.limit) / len(others)):
        floors = [max(floor, least) for floor in limits.floors]
        if add_up(floors[name] for name in large) <= rule.limit + NOISE:
            tighter, scaled = limits.copy(), share_out(rule.limit, large, weights, floors, limits.ceilings)
            for name, weight in scaled.items():
                tighter.hold(name, max(weight, floors[name]), rule.label)
            tighter.cap(others, min(rule.others_max, *scaled.values()), rule.label)
            yield tighter
    tighter = limits.copy()
    tighter.cap(ranking, rule.limit / rule.largest, rule.label)
    tighter.cap(others, rule.others_max, rule.label)
    yield tighter
