"""A definition's caps."""

from dataclasses import replace
from itertools import product

from .arithmetic import ONE, ZERO, Failure, exceeds, number
from .concentration import deconcentrate, total_above, total_of_largest
from .limits import Limits, solve


def caps_in_force(members, judge):
    """(cap, the members it covers)."""
    for cap in judge.rules["weighting"].get("caps", []):
        names = judge.subset(cap["subset"], members) if "subset" in cap else set(members)
        if len(names) >= number(cap.get("from_count_share", 0)) * len(members):
            yield cap, names


def totals_to_try(cap, others):
    """Of a cap from a field, they are multiples."""
    first = cap["max"].get("times", 1) if isinstance(cap.get("max"), dict) else cap.get("total", 1)
    totals, relax = [number(first)], cap.get("relax")
    if relax and others < int(relax.get("if_others_fewer_than", others + 1)):
        while totals[-1] < number(relax["up_to"]):
            totals.append(min(totals[-1] + number(relax["step"]), number(relax["up_to"])))
    return totals


def groups_of(cap, names, measures):
    groups = {}
    for name in names:
        groups.setdefault(measures.value(name, cap["per"]), set()).add(name)
    if None in groups:
        raise Failure(f"{sorted(groups[None])} have no {cap['per']} on {measures.day}")
    return groups


def maximum_for(name, cap, times, members, measures):
    if not isinstance(cap.get("max"), dict):
        return number(cap.get("max", 1))
    field = cap["max"].get("field") or cap["max"]["share_of"]
    limit = measures.number(name, field)
    if limit is None or limit <= 0:
        raise Failure(f"{name} has no limit above zero under {cap} on {measures.day}")
    if "share_of" in cap["max"]:
        limit /= sum(measures.number(member, field) or ZERO for member in members)
    return limit * times


def _is_on_large_names(cap):
    return "above" in cap or "largest" in cap


def build_limits(members, caps, totals, measures):
    limits = Limits(dict.fromkeys(members, ZERO), dict.fromkeys(members, ONE))
    for (cap, names), total in zip(caps, totals, strict=True):
        if "per" in cap:
            groups = groups_of(cap, names, measures).values()
            limits = limits.with_groups([(group, number(cap["max"])) for group in groups])
        elif "total" not in cap:
            floors = {name: max(limits.low[name], number(cap.get("min", 0))) for name in names}
            ceilings = {
                name: min(limits.high[name], maximum_for(name, cap, total, members, measures)) for name in names
            }
            limits = replace(limits, low=limits.low | floors, high=limits.high | ceilings)
        elif not _is_on_large_names(cap):
            limits = limits.with_groups([(names, total)])
    return limits


def apply_caps(uncapped, judge, notes):
    caps = list(caps_in_force(uncapped, judge))
    waiting = [(cap, names) for cap, names in caps if "when_above" in cap]
    while True:
        weights = _solve_under([each for each in caps if each not in waiting], uncapped, judge.measures, notes)
        passed = [
            (cap, names)
            for cap, names in waiting
            if exceeds(_limited(cap, names, weights, judge.measures), number(cap["when_above"]))
        ]
        if not passed:
            return weights
        waiting.remove(passed[0])


def _limited(cap, names, weights, measures):
    """The highest of the figures that the cap limits."""
    if "above" in cap:
        return total_above(weights, number(cap["above"]))
    if "largest" in cap:
        return total_of_largest(weights, int(cap["largest"]))
    if "per" in cap:
        groups = groups_of(cap, names, measures).values()
    else:
        groups = [names] if "total" in cap else [[name] for name in names]
    return max((sum(weights[name] for name in group) for group in groups), default=ZERO)


def _solve_under(caps, uncapped, measures, notes):
    for totals in product(*(totals_to_try(cap, len(uncapped) - len(names)) for cap, names in caps)):
        limits = build_limits(uncapped, caps, totals, measures)
        weights = solve(uncapped, limits)
        for cap, _ in caps:
            if weights and _is_on_large_names(cap):
                weights = deconcentrate(cap, uncapped, weights, limits, notes)
        if weights:
            return weights
    raise Failure(f"these caps cannot all hold on {measures.day}: {[cap for cap, _ in caps]}")
