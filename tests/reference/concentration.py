"""The caps on the total of the large names: those `above` a weight, or the `largest` few."""

from .arithmetic import ONE, ZERO, exceeds, number, settle
from .limits import Limits, names_allowed_above, solve, spread


def total_above(weights, above):
    return sum((weight for weight in weights.values() if exceeds(weight, above)), ZERO)


def total_of_largest(weights, count):
    return sum(sorted(weights.values(), reverse=True)[:count])


def deconcentrate(cap, uncapped, weights, limits, notes):
    """The weights under the cap as well; None if it cannot hold."""
    order = sorted(weights, key=lambda name: (-settle(weights[name]), -settle(uncapped[name]), name))
    if "largest" in cap:
        return _cap_largest(cap, order, uncapped, weights, limits) or _nearest(cap, uncapped, limits, notes)
    return _cap_above(cap, order, uncapped, weights, limits, notes)


def _cap_above(cap, order, uncapped, weights, limits, notes):
    above, total = number(cap["above"]), number(cap["total"])
    others_max = number(cap.get("others_max", above))

    def sharing(large):
        return solve(uncapped, limits.with_groups([(large, total)]).capped(set(order) - large, others_max))

    large = {name for name in order if exceeds(weights[name], above)}
    if exceeds(total_above(weights, above), total):
        held, room = {}, total
        for name in order:
            if exceeds(weights[name], room):
                break
            held[name], room = weights[name], room - weights[name]
        crossing, *rest = order[len(held) :]
        crossing_max = room if exceeds(room, above) else others_max
        solved = solve(uncapped, limits.holding(held).capped([crossing], crossing_max).capped(rest, others_max))
    elif any(exceeds(weights[name], others_max) for name in order if name not in large):
        solved = sharing(large)
    else:
        return weights
    if solved:
        return solved

    large = names_allowed_above(limits, others_max, total)
    if large is None:
        return None
    for count in range(len(order), -1, -1):
        if total + (len(order) - count) * others_max >= 1 and (solved := sharing(set(order[:count]))):
            return solved
    notes.append("only some other choice of large names meets the caps, and the rules do not say which")
    return sharing(large)


def _cap_largest(cap, order, uncapped, weights, limits):
    count, total, others_max = int(cap["largest"]), number(cap["total"]), number(cap.get("others_max", ONE))
    if not exceeds(total_of_largest(weights, count), total):
        return weights
    largest, others = {name: weights[name] for name in order[:count]}, order[count:]
    limits = limits.capped(others, others_max)
    for floor in (ZERO, (1 - total) / len(others)) if others else ():
        low = {name: max(limits.low[name], floor) for name in largest}
        scaled = spread(largest, Limits(low, limits.high), total)
        if scaled and not any(exceeds(low[name], limits.high[name]) for name in largest):
            held = scaled[0]
            if solved := solve(uncapped, limits.holding(held).capped(others, min(held.values()))):
                return solved
    return solve(uncapped, limits.capped(order, total / count))


def _nearest(cap, uncapped, limits, notes):
    """Pro rata, with every set of that many names as a group. Only the sets that breach the total are written out."""
    count, total = int(cap["largest"]), number(cap["total"])
    if total * len(uncapped) < count:
        return None
    while weights := solve(uncapped, limits):
        order = sorted(weights, key=weights.get, reverse=True)
        if not exceeds(total_of_largest(weights, count), total):
            if any(exceeds(weights[name], number(cap.get("others_max", ONE))) for name in order[count:]):
                notes.append("only a search finds the names that may exceed others_max")
            return weights
        limits = limits.with_groups([(set(order[:count]), total)])
    return None
