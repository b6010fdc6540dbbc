"""The triggers of an interim review."""

from itertools import islice, permutations

from .arithmetic import INFINITY, ONE, ZERO, Failure, exceeds, number, settle
from .concentration import total_above
from .definition import as_list
from .limits import Limits, factor_for, spread

MAX_ORDERS = 24


class NoRoom(Failure):
    """Another order of the triggers may yet work."""


def subsets_at_review(names, judge, last_selection):
    """A function from subsets to the names in them. One that has lost its class counts as it last did."""
    classes = judge.selection.get("themes", {}).get("classes")
    classed = judge.subset(classes, names, "exclude") if classes else set(names)

    def inside(subsets):
        known = [subset for subset in as_list(subsets) if subset in last_selection.rules.get("subsets", {})]
        return judge.subset(subsets, classed) | last_selection.subset(known, set(names) - classed, "exclude")

    return inside


def reset_triggers(weights, rules, inside):
    """The new weights; none if no trigger fires."""
    for order in islice(permutations(rules.get("triggers", [])), MAX_ORDERS):
        try:
            return _reset(weights, order, rules, inside)
        except NoRoom as failure:
            reason = str(failure)
    raise Failure(reason)


def _reset(weights, triggers, rules, inside):
    singles, groups, fired = set(), [], True
    while fired:
        fired = False
        for trigger in triggers:
            above, reset_to = number(trigger["above"]), number(trigger["reset_to"])
            if "subset" in trigger:
                names = inside(trigger["subset"])
                if exceeds(sum(weights[name] for name in names), above):
                    weights = _scale_down(weights, names, reset_to, number(rules.get("floor", 0)))
                    weights = _hand_out(weights, set(weights) - singles - names, groups, rules, inside)
                    groups, fired = [*groups, (names, reset_to)], True
            elif names := {name for name, weight in weights.items() if exceeds(weight, above)}:
                singles, fired = singles | names, True
                weights = weights | dict.fromkeys(names, reset_to)
                weights = _hand_out(weights, set(weights) - singles, groups, {}, inside)
    return weights if singles or groups else {}


def _scale_down(weights, names, total, floor):
    own = {name: weights[name] for name in names}
    solved = spread(own, Limits({name: min(floor, weight) for name, weight in own.items()}, own), total)
    if solved is None:
        raise NoRoom(f"the review's floor keeps {sorted(names)} above {total}")
    return weights | solved[0]


def _hand_out(weights, receivers, groups, rules, inside):
    """Brings the weights back to 100% by raising the receivers."""
    ceiling = number(rules.get("receiver_max", ONE))
    result = _fill(weights, dict.fromkeys(receivers, ceiling), groups)
    if result and (rule := rules.get("concentration")):
        names = inside(rule["subset"]) if "subset" in rule else set(weights)
        above, total = number(rule["above"]), number(rule["total"])
        if exceeds(total_above({name: result[name] for name in names}, above), total):
            large = {name for name in names if exceeds(weights[name], above)}
            next_up = sorted(names & receivers - large, key=lambda name: (-settle(weights[name]), name))
            for count in range(len(next_up) + 1):
                large |= set(next_up[:count])
                ceilings = {name: ceiling if name in large else min(ceiling, above) for name in receivers}
                if result := _fill(weights, ceilings, [*groups, (large, total)]):
                    break
    if result is None:
        raise NoRoom("the review's excess has nowhere to go")
    return result


def _fill(weights, ceilings, groups):
    """Raises the names with a ceiling pro rata, each until it or a group that it is in is full. None if too few can."""
    high = {name: max(weight, ceilings.get(name, ZERO)) for name, weight in weights.items()}
    groups = list(groups)
    while groups:
        limits = Limits(weights, high)
        full_at = [factor_for({name: weights[name] for name in names}, limits, total) for names, total in groups]
        factor = min(full_at)
        if factor == INFINITY:
            break
        names, _ = groups.pop(full_at.index(factor))
        high = high | {name: limits.clip(name, weights[name] * factor) for name in names}
    solved = spread(weights, Limits(weights, high), ONE)
    return solved and solved[0]
