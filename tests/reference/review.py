"""The triggers of an interim review."""

from .arithmetic import ONE, ZERO, Failure, exceeds, number
from .caps import total_above
from .limits import Limits, solve, spread


def reset_triggers(weights, judge):
    """(weights, whether any trigger fired)."""
    rules = judge.rules.get("review", {})
    reset, fired = set(), True
    while fired:
        fired = False
        for trigger in rules.get("triggers", []):
            above, reset_to = number(trigger["above"]), number(trigger["reset_to"])
            if "subset" in trigger:
                names = judge.subset(trigger["subset"], weights)
                if exceeds(sum(weights[name] for name in names), above):
                    reset, fired = reset | names, True
                    weights = _scale_down(weights, names, reset_to, number(rules.get("floor", 0)))
                    weights = _hand_out(weights, reset, rules, judge)
            elif names := {name for name, weight in weights.items() if exceeds(weight, above)}:
                reset, fired = reset | names, True
                weights = _hand_out(weights | dict.fromkeys(names, reset_to), reset, {}, judge)
    return weights, bool(reset)


def _scale_down(weights, names, total, floor):
    own = {name: weights[name] for name in names}
    solved = spread(own, Limits({name: min(floor, weight) for name, weight in own.items()}, own), total)
    if solved is None:
        raise Failure(f"the review's floor keeps {sorted(names)} above {total}")
    return weights | solved[0]


def _hand_out(weights, reset, rules, judge):
    """Brings the weights back to 100% by raising those not reset."""
    ceiling = number(rules.get("receiver_max", ONE))
    limits = Limits(
        weights, {name: weight if name in reset else max(weight, ceiling) for name, weight in weights.items()}
    )
    result = solve(weights, limits)
    if result and (rule := rules.get("concentration")):
        names = judge.subset(rule["subset"], weights) if "subset" in rule else set(weights)
        above, total = number(rule["above"]), number(rule["total"])
        if exceeds(total_above({name: result[name] for name in names}, above), total):
            large = {name for name in names if exceeds(weights[name], above)}
            room = max(total, sum((weights[name] for name in large), ZERO))
            result = solve(weights, limits.capped(names - large, above).with_groups([(large, room)]))
    if result is None:
        raise Failure("the review's excess has nowhere to go")
    return result
