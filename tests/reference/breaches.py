"""Whether the weights that instructions leave break a cap."""

from .arithmetic import Failure, exceeds, number
from .caps import caps_in_force, groups_of, total_above, totals_to_try

SLACK = number("1e-9")


def check_caps(bought, before, weights, judge):
    """Instructions answer for the names they buy and the groups those are in, not for the drift of the others.

    `bought` is {name: those it succeeds}. A successor does not answer for a limit that its leaver broke.
    """
    for cap, names in caps_in_force(set(weights), judge) if bought else ():
        groups = groups_of(cap, names, judge.measures).values() if "per" in cap else [names]
        total = totals_to_try(cap, len(weights) - len(names))[-1]
        for name in sorted(names & set(bought)):
            group = next(group for group in groups if name in group)
            leavers = [before[leaver] for leaver in bought[name] if _covers_both(cap, leaver, name, judge)]
            if (name in before or not leavers) and _breaks(cap, total, name, group, weights, leavers):
                raise Failure(f"the weight of {name} breaks the cap {cap}")


def _covers_both(cap, leaver, successor, judge):
    if "subset" in cap and not judge.subset(cap["subset"], [leaver], "exclude"):
        return False
    return "per" not in cap or judge.measures.value(leaver, cap["per"]) == judge.measures.value(successor, cap["per"])


def _breaks(cap, total, name, group, weights, leavers):
    """`leavers` are the weights of those that the name succeeds under this cap."""
    if "above" in cap:
        above = number(cap["above"])
        is_new_there = exceeds(weights[name], above) and not exceeds(max(leavers, default=0), above)
        return is_new_there and total_above(weights, above) > total + SLACK
    if "per" in cap or "total" in cap:
        limit = number(cap["max"]) if "per" in cap else total
        return not leavers and sum(weights[each] for each in group) > limit + SLACK
    if not leavers and weights[name] < number(cap.get("min", 0)) - SLACK:
        return True
    return max(leavers, default=0) <= number(cap.get("max", 1)) + SLACK < weights[name]
