"""A definition's caps."""

from dataclasses import replace
from itertools import product

from .arithmetic import ONE, ZERO, Failure, exceeds, number, settle
from .limits import Limits, names_allowed_above, solve


def caps_in_force(members, judge):
    """(cap, the members it covers)."""
    for cap in judge.rules["weighting"].get("caps", []):
        names = judge.subset(cap["subset"], members) if "subset" in cap else set(members)
        if len(names) >= number(cap.get("from_count_share", 0)) * len(members):
            yield cap, names


def totals_to_try(cap, others):
    totals, relax = [number(cap.get("total", 1))], cap.get("relax")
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


def build_limits(members, caps, totals, measures):
    limits = Limits(dict.fromkeys(members, ZERO), dict.fromkeys(members, ONE))
    for (cap, names), total in zip(caps, totals, strict=True):
        if "per" in cap:
            groups = groups_of(cap, names, measures).values()
            limits = limits.with_groups([(group, number(cap["max"])) for group in groups])
        elif "total" not in cap:
            floors = {name: max(limits.low[name], number(cap.get("min", 0))) for name in names}
            limits = replace(limits, low=limits.low | floors).capped(names, number(cap.get("max", 1)))
        elif "above" not in cap:
            limits = limits.with_groups([(names, total)])
    return limits


def apply_caps(uncapped, judge, notes):
    caps = list(caps_in_force(uncapped, judge))
    for totals in product(*(totals_to_try(cap, len(uncapped) - len(names)) for cap, names in caps)):
        limits = build_limits(uncapped, caps, totals, judge.measures)
        weights = solve(uncapped, limits)
        for cap, _ in caps:
            if weights and "above" in cap:
                above, total = number(cap["above"]), number(cap["total"])
                if exceeds(total_above(weights, above), total):
                    weights = _deconcentrate(uncapped, weights, limits, above, total, notes)
        if weights:
            return weights
    raise Failure(f"these caps cannot all hold on {judge.measures.day}: {[cap for cap, _ in caps]}")


def total_above(weights, above):
    return sum((weight for weight in weights.values() if exceeds(weight, above)), ZERO)


def _deconcentrate(uncapped, weights, limits, above, total, notes):
    order = sorted(weights, key=lambda name: (-settle(weights[name]), -settle(uncapped[name]), name))
    held, room = {}, total
    for name in order:
        if exceeds(weights[name], room):
            break
        held[name], room = weights[name], room - weights[name]
    crossing, *rest = order[len(held) :]
    solved = solve(uncapped, limits.holding(held).capped([crossing], max(room, above)).capped(rest, above))
    if solved:
        return solved

    def sharing(large):
        return solve(uncapped, limits.with_groups([(large, total)]).capped(set(order) - large, above))

    large = names_allowed_above(limits, above, total)
    if large is None:
        return None
    for count in range(len(order), -1, -1):
        if total + (len(order) - count) * above >= 1 and (solved := sharing(set(order[:count]))):
            return solved
    notes.append("only some other choice of large names meets the caps, and the rules do not say which")
    return sharing(large)
