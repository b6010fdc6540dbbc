"""Whether the weights that instructions leave break a cap."""

from .arithmetic import Failure, exceeds, number
from .caps import caps_in_force, groups_of, maximum_for, totals_to_try
from .concentration import total_above, total_of_largest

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
            if name in before or not leavers:
                limit = total if "total" in cap else maximum_for(name, cap, total, weights, judge.measures)
                if _breaks(cap, number(cap.get("when_above", limit)), name, group, weights, leavers):
                    raise Failure(f"the weight of {name} breaks the cap {cap}")


def _covers_both(cap, leaver, successor, judge):
    if "subset" in cap and not judge.subset(cap["subset"], [leaver], "exclude"):
        return False
    return "per" not in cap or judge.measures.value(leaver, cap["per"]) == judge.measures.value(successor, cap["per"])


def _breaks(cap, limit, name, group, weights, leavers):
    """`leavers` are the weights of those that the name succeeds under this cap."""
    weight, largest_leaver = weights[name], max(leavers, default=0)
    if "above" in cap:
        above = number(cap["above"] if "when_above" in cap else cap.get("others_max", cap["above"]))
        is_new_there = exceeds(weight, above) and not exceeds(largest_leaver, above)
        return is_new_there and total_above(weights, above) > limit + SLACK
    if "largest" in cap:
        count = int(cap["largest"])
        is_among_them = sum(exceeds(other, weight) for other in weights.values()) < count
        return is_among_them and total_of_largest(weights, count) > limit + SLACK
    if "per" in cap or "total" in cap:
        return not leavers and sum(weights[each] for each in group) > limit + SLACK
    if not leavers and weight < number(cap.get("min", 0)) - SLACK:
        return True
    return largest_leaver <= limit + SLACK < weight
